/** Programs that run code: shells, script files, and the interpreters of other languages. */
import { basename } from "../../system/paths.js";
import type { Call, Program, Programs } from "../call.js";
import { applyCode, type Language } from "../code/calls.js";
import { UNKNOWN } from "../model.js";
import type { OptionSyntax } from "../options.js";
import { concat, foreignOrigins, literal, textsOf, unknown, type Value } from "../values.js";
import { guessLoss, SHELLS } from "./guess.js";

function runScript(call: Call, code: Value, positional: readonly Value[], stdin = call.stdin): Value {
  return call.runShell(code, { scope: Object.assign(call.scope.child(), { positional }), stdin });
}

function shell(call: Call): Value | void {
  const args = call.args.map((arg) => (/^\+[a-zA-Z]+$/.test(arg.text) ? literal(arg.text.replace("+", "-")) : arg));
  const options = call.options({ valued: "-o -O --rcfile --init-file", stopAtOperand: true }, args);
  const [first, ...rest] = options.operands;
  if (options.has("-n")) return;
  if (options.has("-c --command")) {
    const scope = Object.assign(call.scope.child(), { positional: rest.slice(1) });
    if (rest[0]) scope.set("0", rest[0]);
    return first && call.runShell(first, { scope });
  }
  if (!first || options.has("-s")) return runScript(call, call.stdin, options.operands, unknown());
  return runScript(call, call.script(first), rest);
}

export function runCode(call: Call, language: Language, code: Value): Value {
  if (code.text.trim() === UNKNOWN) call.flow("execute", code);
  const file = code.verbatim?.[0];
  const { script } = call.command;
  // What a program on disk does is judged as a script's doing, not as something typed on the line.
  call.command.script = file ?? script;
  const output = call.trace.enter(file ?? `code ${call.trace.commands.length}`, () =>
    applyCode(call, language, call.textOf(code)),
  );
  return concat([output ?? unknown(), unknown(foreignOrigins(call.stdin))]);
}

const SHEBANG = /^#!.{0,80}?\b(?:(?:ba|z|da|k)?sh|(python|node|ruby|perl))[\d.]*\b/;

/** `./script`: a shell or other script, as its first line says. */
export function runFile(call: Call, name: Value): Value | void {
  call.options();
  if (call.command.inert || call.scope.remote || /^\/(?:usr|bin|sbin|opt)\//.test(name.text)) return;
  const code = call.script(name);
  const text = call.textOf(code);
  const [shebang, language] = SHEBANG.exec(text) ?? [];
  if (language) return runCode(call, language as Language, code);
  if (call.command.wrapper?.program === "uv" && name.text.endsWith(".py")) return runCode(call, "python", code);
  const looksLikeScript =
    /\.(?:ba|z)?sh$|^install/.test(basename(name.text)) || (!code.verbatim && !text.includes(UNKNOWN));
  if (shebang || looksLikeScript) return runScript(call, code, call.args);
}

/** Frameworks whose command line is a script in the project. */
const ENTRY_POINTS = /^(?:manage\.py|artisan|console|rails|rake|occ|magento|yii|spark|ace|please|craft)$/;

function interpreter(language: Language, inline: string, syntax: OptionSyntax = {}): Program {
  return (call) => {
    const valued = `${inline} ${syntax.valued ?? ""}`;
    const module = language === "python" ? call.args.findIndex(({ text }) => text === "-m") : -1;
    const options = call.options(
      { ...syntax, valued, stopAtOperand: true },
      module < 0 ? call.args : call.args.slice(0, module),
    );
    const [file, ...rest] = options.operands;
    if (module >= 0 && !file) return call.run(call.args.slice(module + 1));
    const code = options.values(inline);
    if (code.length > 0) {
      if (!syntax.attached || !options.has("-i -p -n")) return runCode(call, language, concat(code, "\n"));
      const output = concat([
        runCode(call, language, concat(code, "\n")),
        unknown(call.input(options.operands).origins),
      ]);
      if (!options.has("-i")) return output;
      return options.operands.forEach((path) => call.write(path, "edit"));
    }
    if (file && ENTRY_POINTS.test(basename(file.text))) return call.run([literal(basename(file.text)), ...rest]);
    if (options.has("-v -V -c --check -l")) return;
    if (file && file.text !== "-") guessLoss(call, basename(file.text), textsOf(rest));
    return runCode(call, language, !file || file.text === "-" ? call.stdin : call.script(file));
  };
}

const node = interpreter("node", "-e --eval -p --print", {
  valued: "-r --require --import --loader --input-type --env-file",
});

export const interpreters: Programs = {
  [SHELLS]: shell,
  osascript(call) {
    const script = concat([...call.options({ valued: "-e -l -s" }).values("-e"), call.stdin], "\n");
    for (const [, line = ""] of script.text.matchAll(/\bdo (?:shell )?script "((?:[^"\\]|\\.)*)"/g))
      call.runShell(literal(line.replace(/\\(["\\])/g, "$1")));
  },
  "python py pypy": interpreter("python", "-c", { valued: "-W -X" }),
  "node nodejs tsx ts-node"(call) {
    // Node reads `-pe` as one option.
    if (call.args[0]?.text === "-pe") return call.run([literal("node"), literal("-p"), ...call.args.slice(1)]);
    const output = node(call);
    const printsEnvironment = /^(?:-p|--print) process\.env$/.test(call.command.args.join(" "));
    return printsEnvironment ? call.produce("environment") : output;
  },
  deno(call) {
    const { operands, words } = call.options();
    const [verb, code] = operands;
    if (verb?.text === "eval" && code) return runCode(call, "node", code);
    if (verb?.text === "run" && code && !code.text.includes("://")) return runCode(call, "node", call.script(code));
    if (/^run https?:/.test(words.join(" "))) call.flow("execute", call.produce("download"));
  },
  ruby: interpreter("ruby", "-e", { valued: "-r -I", attached: "-i" }),
  perl: interpreter("perl", "-e -E", { valued: "-I", attached: "-i -M -m -F" }),
  php: interpreter("php", "-r", { valued: "-d -S -t" }),
};
