/**
 * Builds unbash's syntax tree for the plainest lines: words, simple quotes, redirections, pipes and lists. Most calls are
 * such lines, and loading the parser is a quarter of what the hook adds to Node. A test holds the two trees equal.
 */
import type { AndOr, Command, ParsedScript, Pipeline, Redirect, Statement, Word, WordPart } from "unbash";

const LONGEST = 2000;
/** Blanks, then an operator, a redirection, or a word. A `$`, a backtick or an escape makes a word not plain. */
const TOKEN =
  /[ \t]*(?:(&&|\|\||[|;\n]|$)|(\d?)(>>|>&(?=\d\b)|>|<)|((?:[\w@%+=:,./~*-]|'[^']*'|"(?:[^"$`\\]|\\[^"$`\\\n])*")+))/y;
const PART = /'[^']*'|"[^"]*"|\*+|[^'"*]+/g;
/** The names that start other syntax, or take assignments. */
const KEYWORDS =
  " if then else elif fi do done for while until in case esac function select time coproc export declare typeset local readonly alias ";

function partOf(text: string, pos: number): WordPart & { value: string } {
  const end = pos + text.length;
  if (text.startsWith("*")) return { type: "Glob", kind: "star", pos, end, text, value: text };
  const value = text.slice(1, -1);
  if (text.startsWith("'")) return { type: "SingleQuoted", pos, end, text, value };
  if (!text.startsWith('"')) return { type: "Literal", pos, end, text, value: text };
  const inner = { type: "Literal", pos: pos + 1, end: end - 1, text: value, value } as const;
  return { type: "DoubleQuoted", pos, end, text, value, parts: [inner] };
}

function wordOf(text: string, end: number): Word {
  const pos = end - text.length;
  const isBare = !text.includes("'") && !text.includes('"') && !text.includes("*");
  const parts = isBare ? undefined : [...text.matchAll(PART)].map((match) => partOf(match[0], pos + match.index));
  return { type: "Word", pos, end, text, parts, value: parts?.map(({ value }) => value).join("") ?? text };
}

/** Reads from `TOKEN.lastIndex` to the operator that ends the command. With no words, there is no command. */
function readCommand(line: string): { command?: Command; operator: string } | undefined {
  const items: (Word | Redirect)[] = [];
  for (let token = TOKEN.exec(line); token; token = TOKEN.exec(line)) {
    const { 1: operator, 2: digit, 3: arrow, 4: text } = token;
    if (operator !== undefined) return items.length === 0 ? { operator } : commandOf(items, operator);
    const pos = TOKEN.lastIndex - (text ?? digit! + arrow!).length;
    const word = text ?? TOKEN.exec(line)?.[4];
    const end = TOKEN.lastIndex;
    // A word that touches an arrow may be a descriptor.
    if (word === undefined || line[end] === "<" || line[end] === ">") return undefined;
    const descriptor = digit
      ? ({ type: "FileDescriptor", pos, end: pos + 1, value: Number(digit) } as const)
      : undefined;
    const target = wordOf(word, end);
    items.push(
      arrow ? { type: "Redirect", pos, end, operator: arrow as Redirect["operator"], descriptor, target } : target,
    );
  }
  return undefined;
}

function commandOf([name, ...suffix]: (Word | Redirect)[], operator: string): ReturnType<typeof readCommand> {
  if (name?.type !== "Word" || name.parts || name.text.includes("=") || KEYWORDS.includes(` ${name.text} `))
    return undefined;
  const args = suffix.filter((item) => item.type === "Word");
  const redirects = suffix.filter((item) => item.type === "Redirect");
  const { end } = suffix.at(-1) ?? name;
  return { command: { type: "Command", pos: name.pos, end, name, prefix: [], suffix, args, redirects }, operator };
}

const spanOf = (nodes: readonly { pos: number; end: number }[]): { pos: number; end: number } => ({
  pos: nodes[0]!.pos,
  end: nodes.at(-1)!.end,
});

/** Undefined for any line that needs the parser. */
export function parsePlainLine(line: string): ParsedScript | undefined {
  if (line.length > LONGEST) return undefined;
  const commands: Statement[] = [];
  const stages: Command[] = [];
  const pipelines: (Command | Pipeline)[] = [];
  const operators: AndOr["operators"][number][] = [];
  TOKEN.lastIndex = 0;
  for (let read = readCommand(line); read; read = readCommand(line)) {
    const { command, operator } = read;
    if (command) stages.push(command);
    else if (stages.length + pipelines.length > 0 || (operator !== "" && operator !== "\n")) return undefined;
    if (operator === "|") continue;
    if (stages.length > 1) {
      const pipes = stages.slice(1).map(() => "|" as const);
      pipelines.push({
        type: "Pipeline",
        ...spanOf(stages),
        prefixes: [],
        operators: pipes,
        commands: stages.splice(0),
      });
    } else pipelines.push(...stages.splice(0));
    if (operator === "&&" || operator === "||") operators.push(operator);
    else if (command) {
      const span = spanOf(pipelines);
      const list: AndOr = { type: "AndOr", ...span, commands: pipelines.splice(0), operators: operators.splice(0) };
      commands.push({
        type: "Statement",
        ...span,
        command: list.commands.length > 1 ? list : list.commands[0]!,
        background: undefined,
      });
    }
    if (operator === "") return { type: "Script", pos: 0, end: line.length, shebang: undefined, commands };
  }
  return undefined;
}
