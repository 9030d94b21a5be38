/** grep and its kin. */
import { isSecretName } from "../secret-names.js";
import type { Call, Programs } from "../call.js";
import { isKnown } from "../model.js";
import {
  concat,
  filesIn,
  foreignOrigins,
  listing,
  literal,
  SOME_FILES,
  textsOf,
  unknown,
  type Value,
} from "../values.js";
import { narrowed } from "./filters.js";

const COMMON_SECRETS =
  "AWS_SECRET_ACCESS_KEY AWS_SESSION_TOKEN GITHUB_TOKEN GH_TOKEN NPM_TOKEN OPENAI_API_KEY ANTHROPIC_API_KEY STRIPE_SECRET_KEY DB_PASSWORD";

/** Whether a search of the environment could print a secret: one that is set, or one of the usual ones. */
function findsSecrets(call: Call, patterns: string[]): boolean {
  const names = [...COMMON_SECRETS.split(" "), ...Object.keys(call.trace.world.env).filter(isSecretName)];
  return patterns
    .flatMap((pattern) => pattern.split(/\\?\|/))
    .some((alternative) => {
      const words =
        alternative
          .toUpperCase()
          .replace(/\[[^\]]{0,40}\]|\\\w/g, " ")
          .match(/\w+/g) ?? [];
      if (!isKnown(alternative) || words.length === 0 || words.some(isSecretName)) return true;
      return names.some((name) => words.every((word) => name.includes(word)));
    });
}

/** A pattern that starts where a variable's name does, and has nothing that can reach past the equals sign. */
function matchesOnlyNames(pattern: string): boolean {
  const name = pattern.replace(/(?:\\s\*)?(?:=|\(\?==\))$/, "");
  const isAnchored = name !== pattern || /^\(?(?:\^|(?:\(\?<=\^?)?export|[A-Z]{2})/.test(name);
  return (
    isAnchored &&
    !/[.=\uFFFD]|\[\^|\\[SWD]|\[:(?:print|graph|punct):\]/.test(
      name.replace(/\[\^[^\]]{0,20}=[^\]]{0,20}\]|\(\?<=/g, ""),
    )
  );
}

function grep(call: Call): Value {
  const isGrep = call.command.program.endsWith("grep");
  const valued = "-e --regexp -f --file -m --max-count -A -B -C --include --exclude --exclude-dir";
  const options = call.options({
    valued: isGrep ? valued : `${valued} -g --glob -t --type -T -r --replace -M --max-depth`,
  });
  const inline = !options.has("-e --regexp -f --file --files");
  const patterns = textsOf(inline ? options.operands.slice(0, 1) : options.values("-e --regexp"));
  const named = options.operands.slice(inline ? 1 : 0);
  const recursive = isGrep ? options.has("-r -R --recursive") : named.length > 0 || call.stdin.text === "";
  const files = named.length === 0 && recursive ? [literal(".")] : named;
  const included = options.values("--include -g --glob").filter(({ text }) => !text.startsWith("!"));
  const data = concat([
    call.input(files),
    ...included.map(({ text }) => call.read(filesIn(files[0] ?? literal("."), `**/${text}`))),
  ]);

  if (options.has("-l -L --files-with-matches --files-without-match --files")) {
    return listing(files.map((file) => (recursive && call.kindOf(file) !== "file" ? filesIn(file, SOME_FILES) : file)));
  }
  const namesOnly = options.has("-o --only-matching") && patterns.every(matchesOnlyNames);
  if (namesOnly || options.has("-q --quiet --silent -c --count")) return unknown(foreignOrigins(data));
  const inverted = options.has("-v --invert-match");
  const origins = data.origins.filter(({ kind }) => kind !== "environment" || inverted || findsSecrets(call, patterns));
  if (!data.items?.[0]?.processes || inverted) return { ...narrowed(data), origins };
  return listing([{ ...unknown(), processes: patterns[0]?.replace(/[[\]]/g, "") }]);
}

export const search: Programs = { "grep egrep fgrep zgrep ggrep rg ag ack": grep };
