/** Users' word patterns, such as `sudo systemctl status *`. */
import { matchesWildcard } from "../system/globs.js";
import { basename } from "../system/paths.js";
import { splitWords } from "../system/text.js";
import { type Command, isKnown } from "./model.js";

const wordsOf = (pattern: string): string[] =>
  /["'\\]/.test(pattern) ? splitWords(pattern) : pattern.trim().split(/\s+/);

/**
 * Whether a command starts with the pattern's words, `*` standing for any one word. With `skipOptions`, options that the
 * pattern does not name may stand between them, and those that it names may stand anywhere.
 */
export function matchesWords(
  pattern: string,
  { program, args }: Pick<Command, "program" | "args">,
  { skipOptions = false } = {},
): boolean {
  const [name = "", ...words] = wordsOf(pattern);
  const fits = (word: string, arg: string | undefined): boolean =>
    arg !== undefined && (word === "*" || (isKnown(arg) && matchesWildcard(word, arg)));
  if (!matchesWildcard(basename(name).toLowerCase(), program)) return false;
  if (words.every((word, at) => fits(word, args[at]))) return true;
  if (!skipOptions) return false;
  const isOption = (word: string): boolean => word.startsWith("-");
  const operands = args.filter(
    (arg, at) => !isOption(arg) && !(program === "git" && /^-[cC]$/.test(args[at - 1] ?? "")),
  );
  return (
    words.filter(isOption).every((word) => args.some((arg) => fits(word, arg))) &&
    words.filter((word) => !isOption(word)).every((word, at) => fits(word, operands[at]))
  );
}

/** Whether a pattern allows the command, or a wrapper whose own words spell the command out. */
export function isAllowed(command: Command, patterns: readonly string[]): boolean {
  if (patterns.some((pattern) => matchesWords(pattern, command))) return true;
  return command.wrapper !== undefined && patterns.length > 0 && isAllowed(command.wrapper, patterns);
}
