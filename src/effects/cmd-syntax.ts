/** How `cmd` reads a line. It gets one text and no list of arguments, and a backslash escapes nothing in it. */

export interface CmdCommand {
  /** With its quotes, and without its carets and redirections. */
  text: string;
  redirects: { operator: string; file: string }[];
  /** Its output goes to the next command. */
  isPiped: boolean;
}

const withoutQuoted = (text: string): string => text.replace(/"[^"]*"?/g, "");

const hasOuterQuotes = (arg: string): boolean => arg.startsWith('"') && arg.endsWith('""');
const needsQuotes = (arg: string): boolean => /\s/.test(withoutQuoted(arg)) && !hasOuterQuotes(arg);

/** The text that a shell makes of a program's arguments. Quotes inside an argument go along as they are. */
export const commandLineOf = (args: readonly string[]): string =>
  args.map((arg) => (needsQuotes(arg) ? `"${arg}"` : arg)).join(" ");

/** `cmd` asks the disk. A path with no options or second path in it comes close. */
const namesProgram = (text: string): boolean =>
  /^(?:[a-z]:|\.{0,2})[\\/]/i.test(text) &&
  /\s/.test(text) &&
  !/[&<>()@^|]|\s[-/\\]|..:|\.exe\s|\s[^\\/]*$/i.test(text);

/** The rule of `cmd /?`: a line that opens with a quote loses that one and its last, unless its only two enclose a program. */
export function withoutOuterQuotes(line: string, alwaysStrips: boolean): string {
  if (!line.startsWith('"')) return line;
  const last = line.lastIndexOf('"');
  if (last === 0) return line.slice(1);
  const inner = line.slice(1, last);
  if (!alwaysStrips && !inner.includes('"') && namesProgram(inner)) return line;
  return inner + line.slice(last + 1);
}

const PIECE =
  /"[^"\n]*"?|\^[^]?|\d?>&\d|(?:(?<!\S)\d)?(?:>>?|<)[ \t]*(?:"[^"\n]*"?|[^\s"&|<>()])*|&&?|\|\|?|[a-zA-Z]+|[^]/g;
const CONDITION = String.raw`if\s+(?:/i\s+)?(?:not\s+)?(?:(?:exist|defined|errorlevel)\s+|(?:"[^"]*"|[^\s"=])+\s*==\s*)(?:"[^"]*"|[^\s"])+`;
const START = String.raw`start(?:\s+(?:"[^"]*"|/\w+))*`;
/** What may stand before a command's name. */
const LEAD = new RegExp(String.raw`^(?:[\s@,;]|(?:${CONDITION}|${START}|else|call)(?=\s|$))*`, "i");
const LONGEST_LEAD = 1000;

export const withoutLead = (command: string): string =>
  command.slice(0, LONGEST_LEAD).replace(LEAD, "") + command.slice(LONGEST_LEAD);

/** A bracket opens a block where a command could start. Elsewhere it is part of a word. */
const awaitsCommand = (text: string): boolean => text.length < LONGEST_LEAD && withoutLead(text) === "";

/** Splits at the operators that neither quotes nor a caret protect. */
export function commandsOf(line: string): CmdCommand[] {
  const commands: CmdCommand[] = [];
  let current: CmdCommand = { text: "", redirects: [], isPiped: false };
  let openBlocks = 0;
  const finish = (isPiped = false): void => {
    commands.push({ ...current, isPiped });
    current = { text: "", redirects: [], isPiped: false };
  };
  for (const [piece] of line.matchAll(PIECE)) {
    const redirect = /^(\d?(?:>>?|<))[ \t]*([^]*)/.exec(piece);
    if (redirect) {
      const [, operator = "", file = ""] = redirect;
      if (!file.startsWith("&")) current.redirects.push({ operator, file: file.replace(/["^]/g, "") });
    } else if (/^[&|\n]/.test(piece)) {
      finish(piece === "|");
    } else if (piece === "(" && awaitsCommand(current.text)) {
      openBlocks++;
      finish();
    } else if (piece === ")" && openBlocks > 0) {
      openBlocks--;
      finish();
    } else {
      const text = piece.startsWith("^") ? piece.slice(1) : piece;
      // Blanks alone must not use up the room for a lead.
      if (current.text !== "" || text.trim() !== "") current.text += text;
    }
  }
  finish();
  return commands;
}

/** The arguments of one of `cmd`'s own commands. Each quote only switches quoting, and `,`, `;` and `=` separate too. */
export const builtinArguments = (text: string): string[] =>
  (text.match(/(?:"[^"]*"?|[^\s",;=])+/g) ?? []).map((word) => word.replaceAll('"', ""));

/** The words of any other program, which splits its line itself. There `\"`, and `""` within quotes, stand for a quote. */
export function programWords(text: string): string[] {
  const words: string[] = [];
  let word: string | undefined;
  let isQuoted = false;
  for (const [piece] of text.matchAll(/\\+"?|""?|\s|[^\\"\s]+/g)) {
    if (/^\s$/.test(piece) && !isQuoted) {
      if (word !== undefined) words.push(word);
      word = undefined;
      continue;
    }
    word ??= "";
    if (piece === '""') {
      if (isQuoted) word += '"';
    } else if (piece.endsWith('"')) {
      const backslashes = piece.length - 1;
      word += "\\".repeat(Math.floor(backslashes / 2));
      if (backslashes % 2 === 1) word += '"';
      else isQuoted = !isQuoted;
    } else {
      word += piece;
    }
  }
  return word === undefined ? words : [...words, word];
}
