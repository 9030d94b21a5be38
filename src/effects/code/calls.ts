/** The calls in another language's code that delete, write, spawn or print secrets. Its other strings are only text. */
import { MENTIONS_ACT, noteCode } from "../acts/scripts.js";
import type { Call } from "../call.js";
import { isKnown, UNKNOWN } from "../model.js";
import { tempFolder, variable } from "../parameters.js";
import { concat, literal, unknown, type Value } from "../values.js";
import { applyDataCalls, MENTIONS_DATA } from "./data.js";
import { Source } from "./source.js";

export type Language = "python" | "node" | "ruby" | "perl" | "php";

interface Vocabulary {
  removeTree?: RegExp;
  /** Recursive when an argument says so. */
  remove: RegExp;
  spawn: RegExp;
  write?: RegExp;
}

const VOCABULARY: Record<Language, Vocabulary> = {
  python: {
    removeTree: /\b(?:rmtree|remove_tree)(?=\()/g,
    remove: /\bos\.(?:remove|unlink)(?=\()/g,
    spawn:
      /(?:\b(?:os|__import__\(§\d+§\))\.(?:system|popen|exec[lv]p?)|\b(?:subprocess|sp)\.(?:run|call|getoutput)|\b(?:check_call|check_output|Popen)|(?<![.\w])system)(?=\()/g,
    write: /(?<![.\w])open(?=\()/g,
  },
  node: {
    removeTree: /\b(?:rimraf(?:\.sync|Sync)?|removeSync|emptyDirSync)(?=\()/g,
    remove: /\b(?:rm|rmdir|unlink)(?:Sync)?(?=\()|\bDeno\.remove(?=\()/g,
    spawn:
      /(?:\b(?:execSync|execFile(?:Sync)?|spawn(?:Sync)?)|(?:\b(?:cp|child_process)\.|require\(§\d+§\)\.|(?<![.\w]))exec)(?=\()/g,
    write: /\bwriteFile(?:Sync)?(?=\()/g,
  },
  ruby: {
    removeTree: /\b(?:rm_rf?|rmtree|remove_dir|remove_entry(?:_secure)?)\b/g,
    remove: /\b(?:File\.(?:delete|unlink)|FileUtils\.rm(?:_f)?)\b/g,
    spawn: /(?<![.\w])(?:system|exec|spawn)\b|\bIO\.popen\b/g,
    write: /\bFile\.write\b/g,
  },
  perl: { removeTree: /\b(?:rmtree|remove_tree)(?= ?[(§$])/g, remove: /\bunlink\b/g, spawn: /\b(?:system|exec)\b/g },
  php: { remove: /\bunlink\b/g, spawn: /(?<![>\w])(?:system|exec|shell_exec|passthru)(?=\()/g },
};

const PRINTS = String.raw`\b(?:p?print|puts|pp?|console\.(?:log|dir|table))[( ](?:(?:dict|json\.dumps|JSON\.stringify)\()?`;
const PRINTS_ENVIRONMENT = String.raw`${PRINTS}(?:os\.environ|process\.env|ENV(?:\.to_h)?)(?=[),;]|\s*$)`;
const PRINTS_VARIABLE = String.raw`${PRINTS}(?:process\.env\.(\w+)|(?:os\.environ(?:\.get)?|os\.getenv|process\.env|ENV)[[(](§\d+§)[\])])(?=[),;]|\s*$)`;
const PRINTS_FILE = String.raw`${PRINTS}(?:open|dotenv_values|(?:pathlib\.)?Path(?=\(§\d+§\)\.read_)|File\.read|(?:(?:\w+|require\(§\d+§\))\.)?readFileSync)(?=\()`;
const RUNS_INPUT = /\b(?:exec|eval)\((?:sys\.stdin\.read|STDIN\.read|(?:\w+\.)*urlopen|requests\.get)/;
const WORTH_READING =
  /rm|remove|unlink|delete|system|exec|eval|spawn|open|subprocess|sp\.|check_|write|env|read|rimraf|emptyDir|passthru|`/i;

function spawn(call: Call, source: Source, args: string[]): Value {
  const [first = "", second = ""] = args;
  const list = source.listOf(first);
  const rest =
    source.listOf(second) ?? (/^§\d+§$/.test(second) ? args.slice(1).map((arg) => source.valueOf(arg)) : undefined);
  const words = list ?? (rest && [source.valueOf(first), ...rest]);
  return words
    ? call.run(words.map(literal), { scope: call.scope.child() })
    : call.runShell(literal(source.valueOf(first)));
}

export function applyCode(call: Call, language: Language, code: string): Value {
  if (code === UNKNOWN || !(WORTH_READING.test(code) || MENTIONS_DATA.test(code) || MENTIONS_ACT.test(code)))
    return unknown();
  call.trace.spend(code.length * 2);
  const known = { home: variable("HOME", call).text, cwd: call.scope.cwd, temp: tempFolder(call.trace) };
  const source = new Source(code, language === "node" || language === "php", known);
  const { skeleton } = source;
  const outputs = [unknown()];
  const each = (pattern: RegExp | undefined, handle: (args: string[], path: Value) => Value | void): void => {
    for (const match of pattern ? skeleton.matchAll(pattern) : []) {
      call.trace.spend(400);
      const args = source.argumentsAt(match.index + match[0].length);
      outputs.push(handle(args, literal(source.valueOf(args[0] ?? ""))) ?? unknown());
    }
  };

  if (MENTIONS_DATA.test(code)) applyDataCalls(call, source, code);
  if (MENTIONS_ACT.test(code)) noteCode(call, source, code);
  const vocabulary = VOCABULARY[language];
  each(vocabulary.removeTree, (_, path) => call.remove(path, true));
  each(vocabulary.remove, (args, path) => call.remove(path, /recursive ?: ?(?:true|!0)/.test(args[1] ?? "")));
  each(vocabulary.spawn, (args) => spawn(call, source, args));
  each(vocabulary.write, (args, path) => {
    const mode = language === "python" ? source.valueOf((args[1] ?? "").replace(/^mode ?=/, "")) : "w";
    if (isKnown(path.text) && /^[wa]/.test(mode)) call.write(path, mode.startsWith("a") ? "append" : "overwrite");
  });
  for (const [, receiver = "", method] of skeleton.matchAll(/\b(Path\(§\d+§\)|\w{1,60})\.(unlink|write_text)\(/g)) {
    const path = literal(source.valueOf(receiver));
    if (isKnown(path.text) && method === "unlink") call.remove(path, false);
    else if (isKnown(path.text)) call.write(path, "overwrite");
  }
  if (language !== "python" && language !== "node")
    for (const line of source.backticks) call.runShell(literal(source.valueOf(line)));

  each(new RegExp(PRINTS_FILE, "g"), (_, path) => call.read(path));
  for (const [, file = "", handle] of skeleton.matchAll(/\bopen\((§\d+§)[^()]{0,80}\) as (\w{1,60})/g)) {
    call.trace.spend(skeleton.length >> 3);
    if (skeleton.includes(`print(${handle}.read()`)) outputs.push(call.read(literal(source.valueOf(file))));
  }
  each(/\b(?:requests|httpx)\.(?:post|put)(?=\()/g, (args) => {
    const file = /\bopen\((§\d+§)/.exec(args.join())?.[1];
    if (file) call.flow("send", call.read(literal(source.valueOf(file))));
  });
  for (const [, name, quoted = ""] of skeleton.matchAll(new RegExp(PRINTS_VARIABLE, "g")))
    outputs.push(variable(name ?? source.valueOf(quoted), call));
  if (new RegExp(PRINTS_ENVIRONMENT).test(skeleton)) outputs.push(call.produce("environment"));
  if (RUNS_INPUT.test(skeleton))
    call.flow("execute", /urlopen|requests\.get/.test(skeleton) ? call.produce("download") : call.stdin);
  return unknown(concat(outputs).origins);
}
