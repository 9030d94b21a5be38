/** Claude Code's `CLAUDE_CODE_SHELL_PREFIX`, through which the output filter gets to run the agent's commands. */
import type { World } from "../../services/world.js";
import { asRecord, asString, isRecord, tryJson, UserError } from "../../system/data.js";
import { join } from "../../system/paths.js";
import { append, remove, replaceValue } from "../../system/splice.js";
import { quoteWord } from "../../system/text.js";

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

export const hasOurShellPrefix = (text: string): boolean =>
  asString(asRecord(envOf(text))[VARIABLE])?.endsWith(`/${SCRIPT}`) === true;

/** Throws for settings that have no room for ours. */
export function checkShellPrefix(text: string, path: string): void {
  const env = envOf(text);
  if (env !== undefined && !isRecord(env))
    throw new UserError(`env must be an object in ${path}. Nothing was changed.`);
  if (env?.[VARIABLE] && !hasOurShellPrefix(text))
    throw new UserError(`${path} already sets ${VARIABLE}, and Claude Code takes only one. Nothing was changed.`);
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
