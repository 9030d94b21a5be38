/** Tells a change of an agent's settings that switches hooks off from an ordinary one. */
import { editsOf } from "../../effects/file-tool-calls.js";
import { type EffectOf, isKnown } from "../../effects/model.js";
import type { Context } from "../../engine/api/policy.js";
import { deny, type Result, tellUser } from "../../engine/api/results.js";
import { asRecord, asString, isRecord, type Json, tryJson } from "../../system/data.js";
import { readIfPresent } from "../../system/files.js";
import { hookEntries, isOurs } from "../hook-entries.js";
import { readRecord } from "../install-record.js";
import { isOthersSettingsFile, switchesIn } from "../off-switches.js";
import { INSTALL_SCOPES } from "../scopes.js";
import { settingsPath } from "./locations.js";
import { hasOurShellPrefix } from "./shell-prefix.js";
import { voidingValue } from "./value-types.js";

const MENTIONS_HOOKS = /hook|policy/i;
const STEERING_VARIABLES =
  /^(?:POLICY_HOME|HOME|NODE_OPTIONS|POLICY_DOCTOR|CLAUDE_CODE_(?:SIMPLE|SAFE_MODE|SHELL_PREFIX))$/;

/** What a settings text does that turns off hooks which an earlier one had. */
function loosening(before: string, after: string, { oursOnly }: { oursOnly: boolean }): string | undefined {
  const old = asRecord(tryJson(before));
  const next = after.trim() === "" ? {} : tryJson(after);
  const entriesOf = (settings: Json): string[] =>
    hookEntries(settings)
      .filter(({ entry }) => !oursOnly || isOurs(entry))
      .map(({ event, matcher, entry }) =>
        JSON.stringify([
          event,
          matcher || "*",
          entry.command ?? entry.url ?? entry.prompt,
          entry.async,
          entry.if,
          entry.timeout,
        ]),
      );
  if (!isRecord(next)) {
    if (/"disableAllHooks"\s*:\s*true/.test(after)) return "sets disableAllHooks";
    return entriesOf(old).length > 0 ? "is no longer valid JSON, so none of its hooks would run" : undefined;
  }
  if (next.disableAllHooks && !old.disableAllHooks) return "sets disableAllHooks";
  const [was, is] = [asRecord(old.enabledPlugins), asRecord(next.enabledPlugins)];
  if (
    !oursOnly &&
    Object.keys({ ...was, ...is }).some(
      (name) => name.startsWith("hook-policy@") && is[name] !== true && is[name] !== was[name],
    )
  )
    return "disables our plugin";
  const wrong = voidingValue(next);
  if (wrong && entriesOf(old).length > 0 && !voidingValue(old))
    return `has a ${wrong.key} that is not ${wrong.wanted}, so none of its hooks would run`;
  if (
    next.allowedHttpHookUrls &&
    JSON.stringify(next.allowedHttpHookUrls) !== JSON.stringify(old.allowedHttpHookUrls) &&
    !oursOnly
  )
    return "sets allowedHttpHookUrls";
  const steering = Object.keys(asRecord(next.env)).find(
    (name) => STEERING_VARIABLES.test(name) && asRecord(next.env)[name] !== asRecord(old.env)[name],
  );
  if (
    steering &&
    (steering !== "NODE_OPTIONS" || /require|import|loader|-r /.test(String(asRecord(next.env)[steering])))
  )
    return `sets ${steering} for the hooks`;
  if (!oursOnly && hasOurShellPrefix(before) && !hasOurShellPrefix(after)) return "turns off the output filter";
  const kept = entriesOf(next);
  return entriesOf(old).some((entry) => !kept.includes(entry)) ? "removes or changes a hook's entry" : undefined;
}

/** The file's text after the write, if that can be known. */
function textAfter(
  write: EffectOf<"write">,
  before: string,
  { toolInput = {}, world }: Context<unknown>,
): string | undefined {
  if (write.mode === "edit") {
    return editsOf(toolInput).reduce<string | undefined>(
      (text, { old_string: old, new_string: next, replace_all: all }) => {
        if (typeof old !== "string" || typeof next !== "string" || !text?.includes(old)) return undefined;
        return all ? text.split(old).join(next) : text.replace(old, () => next);
      },
      before,
    );
  }
  if (isKnown(write.content)) return (write.mode === "append" ? before : "") + write.content;
  return write.from === undefined ? undefined : world.files.read(write.from);
}

export function loosensSettings(write: EffectOf<"write">, ctx: Context<unknown>): boolean {
  const before = readIfPresent(ctx.world.files, write.path) ?? "";
  const after = textAfter(write, before, ctx);
  if (isOthersSettingsFile(write.path, ctx.world)) {
    const switches = switchesIn(write.path, before);
    if (after !== undefined || switches !== "")
      return after === undefined || switchesIn(write.path, after) !== switches;
  }
  if (after !== undefined) return loosening(before, after, { oursOnly: false }) !== undefined;
  // What a program such as jq or sed makes of the file cannot be seen, and one wrong type would void our hooks.
  if (hookEntries(tryJson(before)).some(({ entry }) => isOurs(entry))) return true;
  const { command, ...rest } = ctx.toolInput ?? {};
  return MENTIONS_HOOKS.test(
    (asString(command) ?? JSON.stringify({ ...rest, file_path: "" }))
      .replaceAll(ctx.projectRoot, "")
      .replaceAll(ctx.world.home, ""),
  );
}

interface Seen {
  time: number;
  text: string;
}

/** Only what the guard compares is kept: a settings file may hold secrets. */
function remember(ctx: Context<unknown>, path: string, text: string): void {
  const settings = asRecord(tryJson(text));
  const ours = hookEntries(settings).filter(({ entry }) => isOurs(entry));
  const hooks = Object.fromEntries(
    ours.map(({ event, matcher, entry }) => [event, [{ matcher, hooks: [{ ...entry, headers: undefined }] }]]),
  );
  const env = Object.fromEntries(
    Object.entries(asRecord(settings.env)).filter(([name]) => STEERING_VARIABLES.test(name)),
  );
  ctx.state.set(path, { time: ctx.world.now(), text: JSON.stringify({ hooks, env }) } satisfies Seen);
}

export function rememberSettings(ctx: Context<unknown>): void {
  const { world } = ctx;
  for (const scope of INSTALL_SCOPES) {
    const path = world.files.real(settingsPath(world, scope, world.env.CLAUDE_PROJECT_DIR ?? ctx.projectRoot));
    const text = readIfPresent(world.files, path);
    if (text) remember(ctx, path, text);
  }
}

export function guardSettings(ctx: Context<unknown>): Result | undefined {
  const { world, payload } = ctx;
  const scope = INSTALL_SCOPES.find((name) => payload.source === `${name}_settings`);
  const named = asString(payload.file_path) ?? (scope && settingsPath(world, scope, ctx.projectRoot));
  if (!named?.endsWith(".json") || payload.source === "policy_settings") return undefined;
  const path = world.files.real(named);
  const text = readIfPresent(world.files, path) ?? "";
  const record = readRecord(world, path);
  const seen = ctx.state.get<Seen>(path);
  // What our own command wrote last is the new baseline, whatever it took out.
  const before = record && record.time >= (seen?.time ?? 0) ? record.written : (seen?.text ?? "");
  const fault = loosening(before, text, { oursOnly: true });
  if (!fault) return void remember(ctx, path, text);
  const reason = `${named} ${fault}, which would switch the guard off, so this session ignores the change.`;
  return tellUser(
    `${reason} The next session will not: undo it, or run \`policy doctor\`.`,
    deny(`${reason} To remove the guard, the user runs \`policy --remove-hooks\`.`),
  );
}
