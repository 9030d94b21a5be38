/** `cmd /c`, and the commands that are built into `cmd`. */
import { entryOf } from "../../system/data.js";
import { basename, dirname } from "../../system/paths.js";
import type { Call } from "../call.js";
import {
  builtinArguments,
  type CmdCommand,
  commandLineOf,
  commandsOf,
  programWords,
  withoutLead,
  withoutOuterQuotes,
} from "../cmd-syntax.js";
import { UNKNOWN } from "../model.js";
import { tempFolder } from "../parameters.js";
import { concat, EMPTY, filesIn, literal, textsOf, type Value } from "../values.js";
import { asPath } from "../windows-paths.js";

/** The switches up to the one after which the line starts. Git Bash needs their slashes doubled. */
const SWITCHES = /^((?:\s*\/\/?(?:[abdqsuxy]|[eftv]:\w+))*)\s*\/\/?[ckr]\s*/i;
/** A built-in name needs no space after it, as in `rd/s/q`. */
const BUILTIN = /^(rd|rmdir|del|erase|cd|chdir|pushd|type|echo|rem)(?=[\s/,;=]|\.\.|\\|$)/i;
const NESTED_CMD = /^"?(?:[^\s"]*[\\/])?cmd(?:\.exe)?"?(?=[\s/])/i;

export const isSwitch = ({ text }: Value): boolean => /^(?:\/\/?[a-z](?::[a-z-]*)?)+$/i.test(text);

const pathsIn = (args: readonly Value[]): Value[] => args.filter((arg) => !isSwitch(arg)).map(asPath);

/** `rd`, `rmdir`, `del` and `erase` as `cmd` knows them. */
export function removeAsCmd(call: Call, args: readonly Value[]): void {
  const recursive = args.some((arg) => isSwitch(arg) && /\/s/i.test(arg.text));
  for (const path of pathsIn(args)) {
    // With /s, `del` looks for the name in every folder below.
    call.remove(
      recursive && path.glob
        ? filesIn(literal(dirname(path.text)), `**/${basename(path.glob)}`.replace(/\/\*(?:\.\*)?$/, ""))
        : path,
      recursive,
    );
  }
}

/** Variables are put in before quotes and operators are read. */
function expanded(call: Call, line: string): string {
  const { home } = call.trace.world;
  const known: Record<string, string> = {
    USERPROFILE: home,
    HOMEPATH: home,
    HOMEDRIVE: "",
    TEMP: tempFolder(call.trace),
    TMP: tempFolder(call.trace),
    CD: call.scope.cwd,
    COMSPEC: "cmd",
  };
  return line
    .replace(/%(\w+)%/g, (_, name: string) => entryOf(known, name.toUpperCase()) ?? UNKNOWN)
    .replace(/\bfor (?:\/\w )*(%%?\w) in \(([^)]*)\) do @?([^]*)/i, (_, name: string, items: string, body: string) =>
      body.split(name).join(items),
    );
}

function runBuiltin(call: Call, name: string, rest: string): Value {
  const args = builtinArguments(rest).map(literal);
  if (name === "echo") return literal(rest.trim());
  if (name === "type") return call.input(pathsIn(args));
  if (/^(?:rd|rmdir|del|erase)$/.test(name)) removeAsCmd(call, args);
  if (/^(?:cd|chdir|pushd)$/.test(name)) {
    // It takes one folder, whose spaces need no quotes.
    const folder = rest.replace(/^\s*\/\/?d\b|"/gi, "").trim();
    if (folder) call.scope.cwd = call.scopeIn(asPath(literal(folder))).cwd;
  }
  return EMPTY;
}

function runCommand(call: Call, command: string, stdin: Value): Value {
  const text = withoutLead(command);
  if (text === "") return EMPTY;
  const builtin = BUILTIN.exec(text)?.[0];
  if (builtin) return runBuiltin(call, builtin.toLowerCase(), text.slice(builtin.length));
  if (NESTED_CMD.test(text)) return runSwitches(call, text.replace(NESTED_CMD, ""));
  return call.run(programWords(text).map(literal), { stdin });
}

/** Returns what is left to print. */
function runRedirected(call: Call, { text, redirects }: CmdCommand, piped: Value): Value {
  const files = redirects
    .filter(({ file }) => file !== "")
    .map(({ operator, file }) => ({ operator, path: asPath(literal(/^nul:?$/i.test(file) ? "/dev/null" : file)) }));
  const source = files.find(({ operator }) => operator.endsWith("<"));
  let output = runCommand(call, text, source ? call.read(source.path) : piped);
  for (const { operator, path } of files.filter((file) => file.operator.endsWith(">"))) {
    const takesOutput = !operator.startsWith("2");
    call.write(path, operator.endsWith(">>") ? "append" : "overwrite", takesOutput ? output : undefined);
    if (takesOutput) output = EMPTY;
  }
  return output;
}

function runLine(call: Call, line: string): Value {
  const { cwd } = call.scope;
  const text = expanded(call, line);
  call.trace.spend(text.length * 4);
  const outputs: Value[] = [];
  let piped = EMPTY;
  for (const command of commandsOf(text)) {
    const output = call.trace.nested(() => runRedirected(call, command, piped));
    piped = command.isPiped ? output : EMPTY;
    if (!command.isPiped) outputs.push(output);
  }
  call.scope.cwd = cwd;
  return concat(outputs);
}

/** Runs all that follows the word `cmd`. */
function runSwitches(call: Call, text: string): Value {
  const [lead, switches = ""] = SWITCHES.exec(text) ?? [];
  if (lead === undefined) return EMPTY;
  return runLine(call, withoutOuterQuotes(text.slice(lead.length), /\/s/i.test(switches)));
}

export function cmd(call: Call): Value {
  const args = textsOf(call.args);
  const start = args.findIndex((arg) => SWITCHES.test(arg));
  if (start < 0) return runLine(call, call.textOf(call.stdin));
  // The line may start in the switch's own word, as in `/c"dir x"`.
  const [first = "", ...others] = args.slice(start);
  const line = commandLineOf([first.replace(SWITCHES, ""), ...others]).trimStart();
  const alwaysStrips = /\/s/i.test([...args.slice(0, start), SWITCHES.exec(first)?.[1]].join(""));
  return runLine(call, withoutOuterQuotes(line, alwaysStrips));
}
