import { clientVersion } from "../../agents/claude-code/client.js";
import { findInstallations } from "../../agents/claude-code/entries.js";
import { readSettings } from "../../agents/claude-code/settings-file.js";
import { checkShellPrefix, hasOurShellPrefix } from "../../agents/claude-code/shell-prefix.js";
import type { Mode } from "../../agents/hook-command.js";
import { configScopeOf, type InstallScope } from "../../agents/scopes.js";
import { DEFAULTS } from "../../engine/config/defaults.js";
import { ScopeEditor } from "../../engine/config/switches.js";
import { setTrust } from "../../engine/config/trust.js";
import type { Setup } from "../../engine/setup.js";
import { withRunner } from "../../engine/user-code/runner.js";
import { placeFor, planFor } from "../../runtime/install/agents.js";
import { register, type Registration, settingsPathFor, settingsRoot } from "../../runtime/install/install.js";
import { messageOf, unique, UserError } from "../../system/data.js";
import { plural } from "../../system/format.js";
import { isWithin, relativeTo } from "../../system/paths.js";
import { bestEffort } from "../../system/store.js";
import { unguardedAgents } from "../doctor/agents.js";
import { type Examination, examineClient } from "../doctor/examine.js";
import { chooseAgents, hasFailed, installFor } from "./agents.js";
import { sayProof, warnOfCoreOff } from "./doctor.js";
import { type Choice, selectPolicies } from "./selector.js";
import { isInteractive, plain, say, sayDone, sayJson, sayWarning } from "./terminal.js";
import { sayTrusted } from "./trust.js";
import { type CommonOptions, openSetup, pathOf, policyNames, scopeOf } from "./workspace.js";

export interface InstallOptions extends CommonOptions {
  scope?: string;
  resident?: boolean;
  served?: boolean;
  agent?: string;
  yes?: boolean;
  register?: boolean;
  statusline?: boolean;
  filterOutput?: boolean;
}

const FILTER: Choice = {
  name: "filter-output",
  category: "Secrets and files",
  description:
    "Takes secrets out of the output of commands that fail, which no hook can, by running commands through a filter",
};

/** Throws if this install cannot have the output filter. Returns whether it has it already. */
function checkFilter({ world, config }: Setup, scope: InstallScope, isForClaude: boolean): boolean {
  if (!isForClaude)
    throw new UserError("--filter-output is for Claude Code's settings, so it needs its hooks registered.", 2);
  if (scope === "project")
    throw new UserError("--filter-output needs --scope user or local: it names a path of this machine.", 2);
  if (world.platform === "win32") throw new UserError("--filter-output does not work on Windows.", 2);
  const path = settingsPathFor(config, scope);
  const { text } = readSettings(world, path);
  checkShellPrefix(world, settingsRoot(config), text, path);
  return hasOurShellPrefix(text);
}

/** Loads the file first, so that a broken one changes nothing. Returns its policies' names. */
async function chooseCustomFile(words: string[], editor: ScopeEditor, options: InstallOptions): Promise<string[]> {
  if (words.length !== 1) throw new UserError("Name one file: policy --install-hooks custom <path>", 2);
  const { world, config } = openSetup(options, { dryRun: true });
  const path = pathOf(words[0]!, options);
  const loading = withRunner(world, (runner) =>
    runner.describe(world.files.real(path), config.setting("customPolicyTimeoutMs"), {
      fresh: true,
      cwd: config.roots.start,
    }),
  );
  const policies = await loading.catch((error: unknown) => {
    throw new UserError(`${path} fails to load: ${messageOf(error)}. Nothing was changed.`);
  });
  if (policies.length === 0)
    throw new UserError(`${path} registers no policy: it must call customPolicies.add. Nothing was changed.`);
  const inProject = editor.scope !== "global" && isWithin(path, editor.root);
  if (editor.scope === "project" && !inProject)
    throw new UserError(
      `${path} is outside the project, so teammates would not have it. Move it in, or use --scope local.`,
    );
  editor.set(["customPoliciesPath"], inProject ? `./${relativeTo(editor.root, path)}` : path);
  return policies.map(({ name }) => name);
}

/** The selector offers the output filter too, unless `isFiltering` is undefined. Returns the user's choice of that. */
async function choosePolicies(
  words: string[],
  editor: ScopeEditor,
  setup: Setup,
  options: InstallOptions,
  isFiltering: boolean | undefined,
): Promise<boolean | undefined> {
  const { catalogue } = setup;
  const all = catalogue.map(({ name }) => name);
  if (words.length > 0)
    return void editor.enable(words.includes("all") ? [DEFAULTS, ...all] : await policyNames(words, setup, [DEFAULTS]));
  if (!editor.hasList) editor.enable([DEFAULTS]);
  if (!isInteractive() || options.json) return void editor.enable([]);
  const current = editor.enabled.filter((name) => all.includes(name) && editor.paramsOf(name).action !== "off");
  const isOffered = isFiltering !== undefined;
  const chosen = await selectPolicies(
    isOffered ? [...catalogue, FILTER] : catalogue,
    isFiltering ? [...current, FILTER.name] : current,
  );
  editor.disable(all.filter((name) => !chosen.includes(name))).enable(chosen.filter((name) => name !== FILTER.name));
  return isOffered ? chosen.includes(FILTER.name) : undefined;
}

const modeAskedFor = ({ resident, served }: InstallOptions): Mode | undefined =>
  resident === undefined ? (served ? "served" : undefined) : resident ? "http" : "cold";

export async function installHooks(words: string[], options: InstallOptions): Promise<number> {
  const scope = scopeOf(options.scope);
  if (options.resident && scope === "project")
    throw new UserError("--resident needs --scope user or local: its address and token belong to one machine.", 2);
  const before = openSetup(options, { dryRun: true });
  const editor = new ScopeEditor(before.config, configScopeOf(scope));
  const agents = await chooseAgents(
    before,
    options.agent,
    isInteractive() && !options.json && words.length === 0 && scope !== "local",
  );
  if (!agents.claude && (options.resident || options.statusline))
    throw new UserError("--resident and --statusline are for Claude Code.", 2);
  // A file that must not be touched stops the install before anything is written.
  if (agents.claude) readSettings(before.world, settingsPathFor(before.config, scope));
  for (const adapter of agents.others) planFor(before.world, adapter, placeFor(before.config, adapter, scope));
  const hasFilter = (): boolean => checkFilter(before, scope, agents.claude && options.register !== false);
  if (options.filterOutput) hasFilter();
  const offeredFilter = options.filterOutput === undefined ? bestEffort(hasFilter) : undefined;

  const custom = words[0] === "custom" ? await chooseCustomFile(words.slice(1), editor, options) : undefined;
  const chosenFilter = custom ? undefined : await choosePolicies(words, editor, before, options, offeredFilter);
  const filterOutput = options.filterOutput ?? chosenFilter;
  if (custom && scope === "user") editor.enable([]);
  const configFile = editor.save();
  if (scope !== "user") setTrust(before.world, editor.root, true);
  if (scope !== "user" && !before.config.trusted && !options.json) sayTrusted(openSetup(options));

  if (options.register === false)
    return (options.json ? sayJson({ scope, config: configFile }) : sayDone(`Saved in ${configFile}`), 0);
  const setup = openSetup(options);
  const enabled = unique(setup.builtinRuns().map(({ policy }) => policy.name));
  if (!options.json) {
    if (custom) sayDone(`Loaded ${plural(custom.length, "custom policy", "custom policies")}: ${custom.join(", ")}`);
    sayDone(`${plural(enabled.length, "builtin policy is", "builtin policies are")} on: ${configFile}`);
    [...setup.config.problems, ...setup.additions().configProblems].forEach(sayWarning);
    warnOfCoreOff(setup.config);
  }
  const claude = agents.claude ? await installForClaude(setup, scope, { ...options, filterOutput }) : undefined;
  const others = [];
  for (const adapter of agents.others) others.push(await installFor(adapter, scope, modeAskedFor(options), options));
  const exitCode = claude?.proof.stopped === false || others.some(hasFailed) ? 1 : 0;
  if (options.json)
    return (
      sayJson({
        scope,
        config: configFile,
        enabledPolicies: enabled,
        customPolicies: custom,
        ...claude,
        agents: others,
      }),
      exitCode
    );
  for (const { message, fix } of unguardedAgents(setup.world, settingsRoot(setup.config)))
    sayWarning(`${message} ${fix}`);
  const shared = [claude?.path, ...agents.others.map((adapter) => placeFor(setup.config, adapter, scope).path)].flatMap(
    (path) => (path ? relativeTo(editor.root, path) : []),
  );
  say(
    "",
    scope === "project" && plain(`Commit ${shared.join(", ")} and .policy/ to share this with your team.`),
    claude && scope !== "user" && "This applies when Claude Code starts in the project's root, and not in a subfolder.",
    "See what these policies would have done in your past sessions: policy replay",
  );
  return exitCode;
}

async function installForClaude(
  setup: Setup,
  scope: InstallScope,
  options: InstallOptions,
): Promise<Registration & Pick<Examination, "proof" | "findings">> {
  const extras = { statusLine: options.statusline, filterOutput: options.filterOutput };
  const registration = await register(setup, scope, modeAskedFor(options), extras);
  const examination = await examineClient(
    setup,
    scope === "user" ? setup.config.roots.start : settingsRoot(setup.config),
    clientVersion(setup.world),
  );
  if (options.json) return { ...registration, ...examination };
  sayDone(
    `Hooks ${registration.changed ? "registered" : "already registered"}${{ served: "", http: " in resident mode", cold: ", one process a call" }[registration.mode]}: ${registration.path}`,
  );
  if (options.statusline) sayDone("The status line shows the guard's state, beside any line of your own.");
  if (options.filterOutput) sayDone("Commands run through the output filter, from the next conversation on.");
  if (registration.backup) say(`  The file as it was: ${registration.backup}`);
  if (registration.fallback) sayWarning(registration.fallback);
  const others = findInstallations(setup.world, settingsRoot(setup.config)).filter(
    (installation) => installation.scope !== scope,
  );
  for (const other of others)
    sayWarning(
      `They are also installed in ${other.scope} scope, so each call is judged twice. To keep one: policy --remove-hooks --scope ${other.scope}`,
    );
  sayProof(examination);
  say(registration.resident && registration.changed && "The server starts with the next conversation or prompt.");
  return { ...registration, ...examination };
}
