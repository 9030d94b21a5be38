/** Programs that run the rest of their arguments as a command. */
import { entryOf } from "../../system/data.js";
import { escapeGlob } from "../../system/globs.js";
import type { Call, Program, Programs } from "../call.js";
import type { OptionSyntax } from "../options.js";
import type { Scope } from "../scope.js";
import { concat, literal, originsOf, unknown, type Value, withText, wordsOf } from "../values.js";

export interface Wrapper extends OptionSyntax {
  /** Operands that come before the command, such as `timeout`'s duration. */
  skip?: number;
  /** The option that names the folder to run in. */
  folder?: string;
  /** The option whose value is a line for a shell. */
  line?: string;
  /** Options with which the command is only looked up. */
  lookup?: string;
  /** The operands are joined and given to a shell. */
  joins?: boolean;
  background?: boolean;
}

/** Takes leading `NAME=value` words into a scope, and returns the rest. */
function takeAssignments(words: readonly Value[], scope: Scope): Value[] {
  let index = 0;
  for (const word of words) {
    const name = /^([A-Za-z_]\w*)=/.exec(word.text)?.[1];
    if (!name) break;
    scope.set(name, withText(word, word.text.slice(name.length + 1)));
    index++;
  }
  return words.slice(index);
}

export function runWrapped(call: Call, wrapper: Wrapper, args: readonly Value[] = call.args): Value | void {
  const valued = [wrapper.valued, wrapper.folder, wrapper.line].join(" ");
  const options = call.options({ ...wrapper, valued, stopAtOperand: true }, args);
  if (wrapper.lookup && options.has(wrapper.lookup)) return;
  const scope = call.scopeIn(wrapper.folder ? options.value(wrapper.folder) : undefined);
  scope.background ||= wrapper.background === true;
  const rest = options.operands.slice(wrapper.skip ?? 0);
  const words = takeAssignments(rest[0]?.text === "--" ? rest.slice(1) : rest, scope);
  const line = wrapper.line && (words[0]?.text === "-c" ? words[1] : options.value(wrapper.line));
  if (line) return call.runShell(line, { scope });
  return wrapper.joins ? call.runShell(concat(words, " "), { scope }) : call.run(words, { scope });
}

export const wrap =
  (wrapper: Wrapper = {}): Program =>
  (call) =>
    runWrapped(call, wrapper);

function env(call: Call): Value {
  const options = call.options({ valued: "-u --unset -C --chdir -S --split-string -P -a", stopAtOperand: true });
  const scope = call.scopeIn(options.value("-C --chdir"));
  const words = takeAssignments(options.operands.slice(options.words[0] === "-" ? 1 : 0), scope);
  const split = options.value("-S --split-string");
  if (split) return call.runShell(concat([split, ...words], " "), { scope });
  if (words.length > 0) return call.run(words, { scope });
  return options.has("-i --ignore-environment") ? unknown() : call.produce("environment");
}

function sudo(call: Call): Value | void {
  const valued = "-u --user -g --group -h --host -p --prompt -C -R -T -U -r -t";
  const options = call.options({ valued: `${valued} -D --chdir`, stopAtOperand: true });
  if (options.operands.length === 0 && options.has("-s -i --shell --login")) return call.runShell(call.stdin);
  return runWrapped(call, { valued, folder: "-D --chdir", lookup: "-l --list" });
}

function su(call: Call): Value {
  const options = call.options({ valued: "-c --command -s --shell -g -G -u" });
  if (options.dashes !== undefined && options.has("-u")) return call.run(options.operands.slice(options.dashes));
  return call.runShell(options.value("-c --command") ?? call.stdin);
}

/** Puts an input word in the place of `{}`. */
export function substitute(word: Value, mark: string, item: Value): Value {
  if (word.text === mark) return item;
  if (!word.text.includes(mark)) return word;
  const pieces = word.text.split(mark);
  const glob = item.glob && pieces.map(escapeGlob).join(item.glob);
  return { text: pieces.join(item.text), origins: originsOf([word, item]), glob };
}

function xargs(call: Call): Value {
  const options = call.options({
    valued: "-a --arg-file -d --delimiter -E -I -J -L -n --max-args -P --max-procs -s --max-chars",
    attached: "-i -e -l",
    stopAtOperand: true,
  });
  const input = call.input(options.values("-a --arg-file"));
  const mark = options.has("-I -J -i --replace") ? options.value("-I -J -i --replace")?.text || "{}" : undefined;
  const byLine = mark !== undefined || options.has("-0 --null -d --delimiter");
  const items = wordsOf(input, byLine ? /[\n\0]/ : undefined);
  const words = options.operands.length > 0 ? options.operands : [literal("echo")];
  const how = { scope: call.scope.child(), stdin: unknown() };
  if (mark === undefined) return call.run([...words, ...items], how);
  return concat(
    items.map((item) =>
      call.run(
        words.map((word) => substitute(word, mark, item)),
        how,
      ),
    ),
  );
}

function parallel(call: Call): Value {
  const valued = "-j --jobs -P -n -N -I -a -S --sshlogin --colsep --delay --timeout --joblog --halt --retries";
  const options = call.options({ valued, stopAtOperand: true });
  call.command.inert ||= options.dryRun;
  const split = options.words.findIndex((word) => word.startsWith(":::"));
  const words = split < 0 ? options.operands : options.operands.slice(0, split);
  const given = options.operands.slice(split + 1).filter(({ text }) => !text.startsWith(":::"));
  const items = split < 0 ? wordsOf(call.stdin, /[\n\0]/) : given;
  const template = concat(words, " ");
  const mark = options.value("-I")?.text ?? "{}";
  const line = template.text.includes(mark) ? template.text.replaceAll(mark, '"$1"') : `${template.text} "$1"`;
  return concat(
    items.map((item) => {
      const scope = Object.assign(call.scope.child(), { positional: [item] });
      return call.runShell(words.length > 0 ? literal(line) : item, { scope, stdin: unknown() });
    }),
  );
}

const TMUX_STARTS: Record<string, true> = { new: true, "new-session": true, "new-window": true, "split-window": true };

function tmux(call: Call): void {
  const [verb, ...rest] = call.options({ valued: "-L -S -f", stopAtOperand: true }).operands;
  const { operands } = call.options({ valued: "-s -t -n -c -x -y -e -l -F", stopAtOperand: true }, rest);
  const typed = /^send(?:-keys)?$/.test(verb?.text ?? "") && /^(?:Enter|C-m)$/.test(operands.at(-1)?.text ?? "");
  const scope = Object.assign(call.scope.child(), { background: !typed });
  if (typed || entryOf(TMUX_STARTS, verb?.text ?? ""))
    call.runShell(concat(operands.slice(0, typed ? -1 : undefined), " "), { scope });
}

export const wrappers: Programs = {
  env,
  "sudo doas pkexec run0 gsudo": sudo,
  "su runuser": su,
  "command builtin"(call) {
    const options = call.options({ stopAtOperand: true });
    if (!options.has("-v -V")) return call.run(options.operands);
    return call.run([literal("which"), ...options.operands]);
  },
  exec: wrap({ valued: "-a" }),
  "timeout gtimeout": wrap({ valued: "-s --signal -k --kill-after", skip: 1 }),
  "nice ionice": wrap({ valued: "-n --adjustment -c --class" }),
  "nohup setsid": wrap({ background: true }),
  "time gtime": wrap({ valued: "-f --format -o --output" }),
  stdbuf: wrap({ valued: "-i -o -e" }),
  caffeinate: wrap({ valued: "-t -w" }),
  "busybox toybox unbuffer chronic noglob nocorrect winpty cross-env proxychains torsocks fakeroot arch": wrap(),
  "strace ltrace": wrap({ valued: "-e -o -p -s -u -E" }),
  "taskset chrt chroot": wrap({ skip: 1 }),
  flock: wrap({ valued: "-w --timeout -E", line: "-c --command", skip: 1 }),
  script: wrap({ line: "-c --command", skip: 1 }),
  watch: wrap({ valued: "-n --interval", joins: true }),
  "xvfb-run": wrap({ valued: "-n -s -e -f -w --server-args" }),
  "dotenv env-cmd": wrap({ valued: "-e -f -v --file" }),
  xargs,
  parallel,
  tmux,
};
