import {
  ancestors,
  ask,
  basename,
  type Command,
  type Context,
  definePolicy,
  deny,
  type Effect,
  givesLeave,
  guardSettings,
  isAgentFolder,
  isAgentHookFile,
  isSettingsFile,
  isWithin,
  join,
  loosensSettings,
  packageFolder,
  rememberSettings,
  startsUnguardedAgent,
  type Target,
  UNKNOWN,
} from "../../src/index.js";
import { eitherName, shown } from "../support/paths.js";
import { isThrowaway, scratchRootOf } from "../support/places.js";

const OUR_NAMES = /^(?:policy(?:\.cjs)?|hook-policy|claudeye|failproofai)(?:@.*)?$/;
const CHANGING =
  /^(?:--(?:(?:install|remove)-(?:hooks|policies)|configure-llm|fix|yes|stop|code|install|uninstall)|-y|trust|dashboard)$/;
const OUR_FILES = /\/\.policy(?:\/|$)|\/\.(?:policy|ck)ignore$/;
const RULE_FILE = /\/rules\/[^/]+\.md$|\/hookify\.[^/]+\.md$/;

function changesUs(command: Command): boolean {
  const { program, args, inert } = command;
  if (inert || args.includes("--help") || args.includes("-h")) return false;
  if (startsUnguardedAgent(command)) return true;
  if (/^(?:npm|pnpm|yarn|bun)$/.test(program))
    return args.includes("hook-policy") && args.some((arg) => /^(?:uninstall|remove|rm|un|r|unlink)$/.test(arg));
  const own = OUR_NAMES.test(program)
    ? args
    : program === "node" && OUR_NAMES.test(basename(args[0] ?? ""))
      ? args.slice(1)
      : [];
  if (/^(?:un)?install$/.test(own[0] ?? "")) return true;
  // A new markdown rule can only tighten.
  if (own[0] === "new" && !own.includes("--code")) return false;
  return own[0] !== "explain" && own.some((arg) => CHANGING.test(arg));
}

/** The places from which this session takes settings, hooks or policies, wherever they have been put. */
function placesInUse({ world, projectRoot, policyFiles }: Context<unknown>): string[] {
  const moved = Object.entries(world.env).flatMap(([name, folder]) =>
    folder && /_(?:HOME|CONFIG_DIR|PLUGIN_ROOT)$/.test(name) ? [folder] : [],
  );
  // A `.policy` above the project would become its root.
  const own = [...ancestors(projectRoot), world.home].flatMap((folder) => [
    join(folder, ".policy"),
    join(folder, ".claude"),
  ]);
  return [...moved, ...own, world.dataDir, packageFolder(), ...policyFiles].map((path) => world.files.real(path));
}

/** An agent's folder in scratch space, as a test sets one up, has no say in this session. */
function isScratchCopy({ path, named }: Target, ctx: Context<unknown>): boolean {
  const root = scratchRootOf(path, ctx);
  if (!root || !isThrowaway(path, ctx)) return false;
  const isLinkedTo = named !== path && (isWithin(named, ctx.projectRoot) || isWithin(named, ctx.world.home));
  // A session that the line starts there would take it up.
  if (isLinkedTo || ctx.commands.some(({ program }) => program === "claude")) return false;
  const [known = path] = path.split(UNKNOWN);
  return !placesInUse(ctx).some((place) => isWithin(place, root) && (isWithin(path, place) || place.startsWith(known)));
}

function touchesUs(effect: Effect, ctx: Context<unknown>): boolean {
  if (effect.kind !== "write" && effect.kind !== "delete" && effect.kind !== "move" && effect.kind !== "permissions")
    return false;
  const { world } = ctx;
  const isSettings = eitherName(effect, (path) => isSettingsFile(path, world));
  if (effect.kind === "write" && isSettings) return loosensSettings(effect, ctx);
  // A new rule can only tighten, and `chmod +x` only makes a hook run.
  if (
    effect.kind === "write" &&
    effect.mode !== "edit" &&
    RULE_FILE.test(effect.path) &&
    !world.files.info(effect.path)
  )
    return false;
  if (effect.kind === "permissions" && effect.command.args.some((arg) => /^[ugoa]*\+x$|^7[05][05]$/.test(arg)))
    return false;
  const installed = packageFolder();
  const folders = [world.dataDir, ...(isWithin(installed, ctx.projectRoot) ? [] : [installed])];
  const isOurs = (path: string): boolean =>
    OUR_FILES.test(path) ||
    isAgentHookFile(path, world) ||
    ctx.policyFiles.includes(path) ||
    folders.some((folder) => isWithin(path, folder));
  if (isSettings || eitherName(effect, isOurs)) return true;
  const takesFolder =
    effect.kind === "move" || (effect.kind === "delete" && (effect.extent === "tree" || effect.extent === "contents"));
  if (
    effect.kind === "delete" &&
    /\/(?:\*|settings[^/]*)$/.test(effect.glob ?? "") &&
    isAgentFolder(effect.path, world)
  )
    return true;
  return (
    takesFolder && (isAgentFolder(effect.path, world) || ctx.policyFiles.some((file) => isWithin(file, effect.path)))
  );
}

/** Copies of `.env`, the server's keys and the records of `policy allow`. */
const PRIVATE_FOLDERS = ["snapshots", "server", "allow"];

function reachesPrivate(effect: Effect, { world }: Context<unknown>): boolean {
  const target = effect.kind === "show" || effect.kind === "send" ? effect.origin : effect;
  if (!("path" in target)) return false;
  const takesAll =
    effect.kind === "show" ||
    effect.kind === "send" ||
    effect.kind === "move" ||
    (effect.kind === "delete" && effect.extent !== "file" && effect.extent !== "matches");
  const home = target.path.includes(basename(world.dataDir)) ? world.files.real(world.dataDir) : world.dataDir;
  return (
    PRIVATE_FOLDERS.some((name) => isWithin(target.path, join(home, name))) ||
    (takesAll && target.path.replace(/\/\*\*.*/, "") === home)
  );
}

export default definePolicy({
  name: "protect-policy",
  aliases: ["block-claudeye-commands", "block-failproofai-commands"],
  category: "System",
  description: "Asks before the agent removes or loosens this guard, and refuses settings that would switch it off",
  defaultOn: true,
  match: { events: ["PreToolUse", "ConfigChange", "SessionStart"] },
  examples: {
    fires: [
      "policy --remove-hooks",
      "echo '{}' > .policy/hooks-config.json",
      `echo '{"disableAllHooks": true}' > .claude/settings.local.json`,
      "rm ~/.claude/hooks/guard.sh",
    ],
    passes: [
      "policy log --limit 5",
      "jq .hooks .claude/settings.json",
      `echo '{"model": "opus"}' > .claude/settings.local.json`,
    ],
  },
  fn(ctx) {
    if (ctx.eventType === "SessionStart") return rememberSettings(ctx);
    if (ctx.eventType === "ConfigChange") return guardSettings(ctx);
    const instead = "Only the user decides that: tell them what you need and why.";
    const leave = ctx.commands.find(givesLeave);
    if (leave) return deny(`${ctx.cite(leave)} is the user's own command. Tell them which call you need and why.`);
    const intrusion = ctx.effects.find((candidate) => reachesPrivate(candidate, ctx));
    if (intrusion)
      return deny(
        `${ctx.cite(intrusion.command)} would reach the guard's snapshots or keys, which hold copies of secrets. \`policy undo --list\` shows what is saved.`,
      );
    const command = ctx.commands.find(changesUs);
    if (command) return ask(`${ctx.cite(command)} would change the guard that watches this session. ${instead}`);
    const effect = ctx.effects.find(
      (candidate) => "path" in candidate && touchesUs(candidate, ctx) && !isScratchCopy(candidate, ctx),
    );
    if (effect && "path" in effect)
      return ask(
        `${ctx.cite(effect.command)} would change ${shown(effect.path, ctx)} in a way that can loosen this session's hooks. ${instead}`,
      );
  },
});
