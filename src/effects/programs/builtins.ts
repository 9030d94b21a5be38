/** The shell's own commands, and the small programs that compute a word. */
import { isSecretName } from "../secret-names.js";
import { basename, dirname, isAbsolute } from "../../system/paths.js";
import type { Call, Programs } from "../call.js";
import { isKnown, UNKNOWN } from "../model.js";
import { arrayOf, tempFolder, variable } from "../parameters.js";
import { concat, EMPTY, literal, originsOf, unknown, type Value, withText, wordsOf } from "../values.js";

const ESCAPES: Record<string, string> = { n: "\n", t: "\t", r: "\r", "0": "\0", "\\": "\\" };

const unescape = (text: string): string =>
  text.replace(/\\(?:x([\da-fA-F]{1,2})|0?([0-7]{3})|([ntr0\\]))/g, (_, hex?: string, octal?: string, name = "") =>
    hex || octal ? String.fromCharCode(hex ? parseInt(hex, 16) : parseInt(octal ?? "", 8)) : (ESCAPES[name] ?? ""),
  );

const line = (text: string): Value => literal(`${text}\n`);

function changeFolder(call: Call, folder: Value | undefined): void {
  const { scope } = call;
  const target = folder?.text === "-" ? variable("OLDPWD", call) : (folder ?? variable("HOME", call));
  const { cwd } = call.scopeIn(target);
  scope.set("OLDPWD", literal(scope.cwd));
  scope.cwd = cwd;
}

function echo({ args }: Call): Value {
  const first = args.findIndex(({ text }) => !/^-[neE]+$/.test(text));
  const flags = args.slice(0, first < 0 ? args.length : first).reduce((all, { text }) => all + text, "");
  const words = first < 0 ? [] : args.slice(first);
  const { text, origins } = concat(words, " ");
  const items = words.some(({ glob }) => glob !== undefined) ? words : undefined;
  return { text: (flags.includes("e") ? unescape(text) : text) + (flags.includes("n") ? "" : "\n"), origins, items };
}

function printf(call: Call): Value {
  const options = call.options({ valued: "-v", stopAtOperand: true });
  const [format = EMPTY, ...values] = options.operands;
  const template = unescape(format.text);
  let text = "";
  let used = 0;
  do {
    call.trace.spend(template.length);
    text += template.replace(/%[-+ #\d.]{0,12}([a-zA-Z%])/g, (whole, kind: string) => {
      if (kind === "%") return "%";
      const value = values[used++]?.text ?? "";
      return whole === "%b" ? unescape(value) : whole.length === 2 ? value : UNKNOWN;
    });
  } while (used > 0 && used < values.length);
  const items = values.some(({ glob }) => glob !== undefined) ? values : undefined;
  const output = { text, origins: originsOf(options.operands), items };
  const name = options.value("-v");
  if (!name) return output;
  call.scope.set(name.text, output);
  return EMPTY;
}

/** `export`, `declare` and their kin print everything when they are given no name. */
function declare(call: Call): Value {
  const options = call.options();
  if (options.has("-f -F")) return unknown();
  if (options.operands.length === 0) return call.produce("environment");
  if (options.has("-p")) return concat(options.words.map((name) => variable(name, call)));
  for (const word of options.operands) {
    const [, name, value] = /^(\w+)=(.+)/s.exec(word.text) ?? [];
    if (name && value) call.scope.set(name, withText(word, value));
  }
  return EMPTY;
}

function read(call: Call): Value {
  const names = call.options({ valued: "-d -n -N -p -t -u" }).words;
  const { stdin } = call;
  const whole = stdin.items?.length === 1 ? stdin.items[0] : undefined;
  const first = isKnown(stdin.text) && stdin.text !== "" ? literal(stdin.text.split("\n", 1)[0] ?? "") : undefined;
  const value = whole ?? (stdin.glob === undefined ? first : stdin) ?? unknown(stdin.origins);
  for (const name of names) call.scope.set(name, names.length === 1 ? value : unknown(stdin.origins));
  return EMPTY;
}

function mktemp(call: Call): Value {
  const options = call.options({ valued: "-p --suffix" });
  const [template] = options.words;
  const inTemp = template === undefined || options.has("-t --tmpdir");
  const folder = options.value("-p --tmpdir")?.text ?? (inTemp ? tempFolder(call.trace) : undefined);
  const name = template ?? `tmp.XXXXXX${call.trace.commands.length}`;
  return line(folder ? `${folder}/${name}` : name);
}

/** A program that prints a function of the path that it is given. */
const ofPath =
  (compute: (path: Value, call: Call) => string) =>
  (call: Call): Value => {
    const [path, ...more] = call.options().operands;
    return path && more.length === 0 && isKnown(path.text) && !path.glob ? line(compute(path, call)) : unknown();
  };

export const builtins: Programs = {
  "cd chdir": (call) => (changeFolder(call, call.options().operands[0]), EMPTY),
  pushd(call) {
    const stack = call.scope.get("DIRSTACK")?.items ?? [];
    call.trace.spend(stack.length * 10);
    call.scope.set("DIRSTACK", { ...unknown(), items: [...stack, literal(call.scope.cwd)] });
    changeFolder(call, call.options().operands[0] ?? unknown());
  },
  popd(call) {
    const stack = call.scope.get("DIRSTACK")?.items ?? [];
    call.scope.set("DIRSTACK", { ...unknown(), items: stack.slice(0, -1) });
    changeFolder(call, stack.at(-1) ?? unknown());
  },
  pwd: ({ scope }) => line(scope.cwd),
  "echo print": echo,
  printf,
  "export declare typeset local readonly": declare,
  set(call) {
    if (call.args.length === 0) return call.produce("environment");
    if (call.args[0]?.text === "--") call.scope.positional = call.args.slice(1);
    return EMPTY;
  },
  unset: (call) => call.options().words.forEach((name) => call.scope.set(name, EMPTY)),
  shift({ scope, args }) {
    scope.positional = scope.positional.slice(Number(args[0]?.text ?? 1) || 1);
    return EMPTY;
  },
  read,
  "mapfile readarray"(call) {
    const [name = "MAPFILE"] = call.options({ valued: "-d -n -O -s -u -C -c" }).words;
    call.scope.set(name, arrayOf(wordsOf(call.stdin, /\n/)));
  },
  printenv(call) {
    const { words } = call.options();
    if (words.length === 0) return call.produce("environment");
    return concat(words.map((name) => (isSecretName(name) || isKnown(name) ? variable(name, call) : unknown())));
  },
  eval: (call) => call.runShell(concat(call.args, " "), { scope: call.scope }),
  "source ."(call) {
    const [file] = call.args;
    return file && call.runShell(call.script(file), { scope: call.scope });
  },
  trap(call) {
    const [code, signal] = call.options({ stopAtOperand: true }).operands;
    if (code && signal && code.text !== "-") call.trace.deferred.push(() => call.flow("show", call.runShell(code)));
    return EMPTY;
  },
  "true false : test [ exit return break continue wait sleep": () => EMPTY,
  yes: ({ args }) => line(args[0]?.text ?? "y"),
  mktemp,
  which: ofPath(({ text }) => `${UNKNOWN}/${basename(text)}`),
  dirname: ofPath(({ text }) => dirname(text)),
  basename: ofPath(({ text }) => basename(text)),
  "realpath readlink": ofPath((path, call) => (isAbsolute(call.scope.cwd) ? call.locate(path).path : UNKNOWN)),
};
