/** Claude Code's `CLAUDE_CODE_SHELL_PREFIX`, through which the output filter gets to run the agent's commands. */
import type { World } from "../../services/world.js";
import { asRecord, asString, isRecord, tryJson, unique, UserError } from "../../system/data.js";
import { readIfPresent } from "../../system/files.js";
import { join } from "../../system/paths.js";
import { append, remove, replaceValue } from "../../system/splice.js";
import { quoteWord } from "../../system/text.js";
import { type Diagnosis, error, REPAIR } from "../diagnosis.js";
import { INSTALL_SCOPES } from "../scopes.js";
import { settingsPath } from "./locations.js";

const VARIABLE = "CLAUDE_CODE_SHELL_PREFIX";
const SCRIPT = "bin/filter-output";

export const shellPrefixPath = (world: World): string => join(world.dataDir, SCRIPT);

/** The client starts hooks and MCP servers through it too, and those are only told that the filter is on. */
export const shellPrefixScript = (node: string, runtime: string): string => `#!/bin/sh
shell=bash
case $1 in *snapshot-zsh-*) shell=zsh ;; esac
case $1 in
  *"&& pwd -P >"*)
    node=${quoteWord(node)}
    runtime=${quoteWord(runtime)}
    [ -x "$node" ] || node=$(command -v node)
    [ -x "$node" ] && [ -f "$runtime/filter.bash" ] && command -v bash >/dev/null &&
      exec bash --norc -p "$runtime/filter.bash" "$node" "$runtime/output-filter.cjs" "$shell" "$1"
    echo "hook-policy: this output is not filtered. Run: policy doctor --fix" >&2
    exec "$shell" -c "$1" ;;
esac
POLICY_OUTPUT_FILTER=1 exec /bin/sh -c "$1"
`;

const envOf = (text: string): unknown => asRecord(tryJson(text)).env;

const prefixIn = (text: string): string => asString(asRecord(envOf(text))[VARIABLE]) ?? "";
const isOurs = (prefix: string): boolean => prefix.endsWith(`/${SCRIPT}`);

export const hasOurShellPrefix = (text: string): boolean => isOurs(prefixIn(text));

/** Each prefix that Claude Code could take in this project, with the place that sets it. */
function prefixesFor(world: World, root: string): { place: string; prefix: string }[] {
  const inFiles = unique(INSTALL_SCOPES.map((scope) => settingsPath(world, scope, root))).map((place) => ({
    place,
    prefix: prefixIn(readIfPresent(world.files, place) ?? ""),
  }));
  return [...inFiles, { place: "The environment", prefix: world.env[VARIABLE] ?? "" }].filter(({ prefix }) => prefix);
}

/** Throws if the settings at `path` have no room for ours, or if ours and the user's own would displace each other. */
export function checkShellPrefix(world: World, root: string, text: string, path: string): void {
  const env = envOf(text);
  if (env !== undefined && !isRecord(env))
    throw new UserError(`env must be an object in ${path}. Nothing was changed.`);
  const other = prefixesFor(world, root).find(({ prefix }) => !isOurs(prefix));
  if (other)
    throw new UserError(
      `${other.place} already sets ${VARIABLE}, and Claude Code takes only one. Nothing was changed.`,
    );
}

/** The client starts every command and hook through the script, so without it nothing runs. */
export function checkFilterScript(world: World, root: string): Diagnosis[] {
  const gone = prefixesFor(world, root).find(({ prefix }) => isOurs(prefix) && !world.files.info(prefix));
  return gone ? [error("no-filter", `${gone.prefix} is gone, so no command and no hook can start.`, REPAIR)] : [];
}

export function withOurShellPrefix(text: string, world: World): string {
  const [env, script] = [envOf(text), shellPrefixPath(world)];
  if (!isRecord(env)) return append(text, [], { [VARIABLE]: script }, "env");
  return VARIABLE in env ? replaceValue(text, ["env", VARIABLE], script) : append(text, ["env"], script, VARIABLE);
}

export function withoutOurShellPrefix(text: string): string {
  if (!hasOurShellPrefix(text)) return text;
  return remove(text, Object.keys(asRecord(envOf(text))).length === 1 ? ["env"] : ["env", VARIABLE]);
}
