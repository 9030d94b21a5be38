/** Programs that run the rest of their arguments as a command. */
import { escapeGlob } from "../../system/globs.js";
import type { Call, Program, Programs } from "../call.js";
import { inList, type OptionSyntax } from "../options.js";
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
  const options = call.options({ valued: "-c --command --session-command -s --shell -g -G -u" });
  if (options.dashes !== undefined && options.has("-u")) return call.run(options.operands.slice(options.dashes));
  return call.runShell(options.value("-c --command --session-command") ?? call.stdin);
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

const PARALLEL_OPTIONS = `-j --jobs -P --max-procs -n --max-args -N -L -I -a --arg-file -d --delimiter -S --sshlogin --colsep --delay \
--timeout --joblog --halt --retries --results --tagstring --tmpdir --workdir --env --load --memfree --nice --id`;

function parallel(call: Call): Value {
  const options = call.options({ valued: PARALLEL_OPTIONS, stopAtOperand: true });
  call.command.inert ||= options.dryRun;
  const split = options.words.findIndex((word) => word.startsWith(":::"));
  const mark = options.value("-I")?.text ?? "{}";
  const words = (split < 0 ? options.operands : options.operands.slice(0, split)).map((word) =>
    substitute(word, "{1}", literal(mark)),
  );
  const given = options.operands.slice(split + 1).filter(({ text }) => !text.startsWith(":::"));
  const items = split < 0 ? wordsOf(call.input(options.values("-a --arg-file")), /[\n\0]/) : given;
  const template = words.some(({ text }) => text.includes(mark)) ? words : [...words, literal(mark)];
  // Whoever writes `sh -c '…'` here means the words to stay apart, as they do under `-q`.
  const keepsWords = options.has("-q --quote") || words[1]?.text === "-c";
  const line = concat(template, " ");

  const runFor = (item: Value): Value => {
    const scope = options.has("-S --sshlogin") ? call.scope.elsewhere("ssh") : call.scope.child();
    const how = { scope, stdin: unknown() };
    const filled = template.map((word) => substitute(word, mark, item));
    if (keepsWords) return call.run(filled, how);
    if (line.text.startsWith(mark)) return call.runShell(concat(filled, " "), how);
    scope.positional = [item];
    return call.runShell(literal(line.text.replaceAll(mark, '"$1"')), how);
  };
  return concat(items.map(runFor));
}

function watch(call: Call): Value | void {
  const syntax = { valued: "-n --interval -q --equexit", stopAtOperand: true };
  return runWrapped(call, { ...syntax, joins: !call.options(syntax).has("-x --exec") });
}

function systemdRun(call: Call): Value | void {
  const valued = `-u --unit -p --property -E --setenv -H --host -M --machine --description --slice --service-type --uid --gid \
--nice --on-active --on-boot --on-calendar --on-unit-active --timer-property`;
  const options = call.options({ valued: `${valued} --working-directory`, stopAtOperand: true });
  if (options.has("-H --host")) return call.run(options.operands, { scope: call.scope.elsewhere("ssh") });
  if (options.has("-M --machine")) return call.run(options.operands, { scope: call.scope.elsewhere("container") });
  return runWrapped(call, { valued, folder: "--working-directory" });
}

function screen(call: Call): Value | void {
  if (inList("-ls -list -wipe", call.args[0]?.text ?? "")) return;
  const args = call.args.map((arg) => (arg.text === "-Logfile" ? literal("-c") : arg));
  const options = call.options({ valued: "-S -c -e -h -p -s -t -T", stopAtOperand: true }, args);
  const [verb, typed] = options.operands;
  if (options.has("-X")) {
    if (verb?.text !== "stuff" || !typed) return;
    return call.runShell(withText(typed, typed.text.replace(/\\[nr]|\^M|\r/g, "\n")));
  }
  if (options.has("-r -R -x -Q")) return;
  return call.run(options.operands, { scope: Object.assign(call.scope.child(), { background: options.has("-d") }) });
}

/** `sg [-] group [-c] line` */
function sg(call: Call): Value | void {
  const [group, line] = call.args.filter(({ text }) => text !== "-" && text !== "-c");
  // ast-grep goes by this name too.
  if (!group || /^(?:-.*|run|scan|test|new|lsp)$/.test(group.text)) return;
  return call.runShell(line ?? call.stdin);
}

/** Each operand is a line for a shell, and so is each value of the options in `lines`. */
const eachLine =
  (valued: string, lines = ""): Program =>
  (call) => {
    const options = call.options({ valued: `${valued} ${lines}` });
    return concat([...options.values(lines), ...options.operands].map((line) => call.runShell(line)));
  };

/** The command is whatever follows one of these words, and `skip` more. */
const after =
  (marks: string, skip = 0): Program =>
  (call) => {
    const at = call.args.findIndex(({ text }) => inList(marks, text));
    return at < 0 ? undefined : call.run(call.args.slice(at + 1 + skip), { scope: call.scope.child() });
  };

/** The jobs of a table that is piped in. */
function crontab(call: Call): void {
  for (const [, job = ""] of call.stdin.text.matchAll(/^[ \t]*(?:@\w+|[\d*]\S*(?:[ \t]+\S+){4})[ \t]+(.+)/gm))
    call.runShell(literal(job), { scope: call.scopeIn(unknown()), stdin: unknown() });
}

const TMUX_STARTS = "new new-session neww new-window splitw split-window run run-shell respawn-pane respawn-window";

function tmux(call: Call): void {
  const [verb, ...rest] = call.options({ valued: "-L -S -f", stopAtOperand: true }).operands;
  const { operands } = call.options({ valued: "-s -t -n -c -x -y -e -l -F", stopAtOperand: true }, rest);
  const typed = /^send(?:-keys)?$/.test(verb?.text ?? "") && /^(?:Enter|C-m)$/.test(operands.at(-1)?.text ?? "");
  const scope = Object.assign(call.scope.child(), { background: !typed });
  if (typed || inList(TMUX_STARTS, verb?.text ?? ""))
    call.runShell(concat(operands.slice(0, typed ? -1 : undefined), " "), { scope });
}

export const wrappers: Programs = {
  "env genv": env,
  "sudo doas pkexec run0 gsudo": sudo,
  "su runuser": su,
  "command builtin"(call) {
    const options = call.options({ stopAtOperand: true });
    if (!options.has("-v -V")) return call.run(options.operands);
    return call.run([literal("which"), ...options.operands]);
  },
  exec: wrap({ valued: "-a" }),
  "timeout gtimeout": wrap({ valued: "-s --signal -k --kill-after", skip: 1 }),
  "nice gnice ionice": wrap({ valued: "-n --adjustment -c --class" }),
  "nohup gnohup setsid": wrap({ background: true }),
  "time gtime": wrap({ valued: "-f --format -o --output" }),
  "stdbuf gstdbuf": wrap({ valued: "-i -o -e" }),
  caffeinate: wrap({ valued: "-t -w" }),
  "busybox toybox unbuffer chronic noglob nocorrect winpty cross-env proxychains torsocks fakeroot arch": wrap(),
  "strace ltrace": wrap({ valued: "-e -o -p -s -u -E" }),
  "taskset chrt chroot": wrap({ skip: 1 }),
  flock: wrap({ valued: "-w --timeout -E", line: "-c --command", skip: 1 }),
  script: wrap({ line: "-c --command", skip: 1 }),
  watch,
  "xvfb-run": wrap({ valued: "-n -s -e -f -w --server-args" }),
  "dotenv env-cmd": wrap({ valued: "-e -f -v --file" }),
  "eatmydata nocache fakechroot proxychains4 torify tsocks linux32 linux64 gamemoderun run-one ifne valgrind firejail":
    wrap(),
  "tini dumb-init catatonit dbus-run-session dbus-launch flatpak-spawn ssh-agent rlwrap pkgx": wrap({
    valued: "-a -t --config-file",
  }),
  "faketime gosu su-exec setuidgid envdir setlock": wrap({ valued: "--date-prog", skip: 1 }),
  prlimit: wrap({ valued: "-o --output", lookup: "-p --pid" }),
  setpriv: wrap({
    valued:
      "--ruid --euid --rgid --egid --reuid --regid --groups --inh-caps --ambient-caps --bounding-set --securebits --pdeathsig",
  }),
  unshare: wrap({
    valued: "-R --root -S --setuid -G --setgid --map-user --map-group --propagation --setgroups",
    folder: "-w --wd",
  }),
  nsenter: wrap({ valued: "-t --target -S --setuid -G --setgid" }),
  numactl: wrap({ valued: "-i --interleave -m --membind -N --cpunodebind -C --physcpubind -p --preferred" }),
  "cpulimit trickle": wrap({ valued: "-l --limit -c --cpu -d -u" }),
  chpst: wrap({ valued: "-u -U -b -e -n -l -L -m -d -o -p -f -c", folder: "-C" }),
  proot: wrap({ valued: "-r -R -S -b -m -q -v -k -i", folder: "-w" }),
  "sandbox-exec": wrap({ valued: "-f -n -p -D" }),
  "systemd-inhibit systemd-cat": wrap({ valued: "--what --who --why --mode -t --identifier -p --priority" }),
  daemonize: wrap({ valued: "-e -E -o -p -l -u", folder: "-c", background: true }),
  entr: (call) => runWrapped(call, { joins: call.options({ stopAtOperand: true }).has("-s") }),
  watchexec: wrap({ valued: "-w --watch -e --exts -i --ignore -f --filter -d --debounce -s --signal", joins: true }),
  nodemon(call) {
    const line = call.options({ valued: "-x --exec" }).value("-x --exec");
    return line && call.runShell(line);
  },
  hyperfine: eachLine(
    "-w --warmup -r --runs -n --command-name --export-json --export-markdown",
    "-p --prepare -s --setup -c --cleanup",
  ),
  concurrently: eachLine("-n --names -c --prefix-colors -p --prefix -s --success"),
  "at batch": (call) => call.runShell(call.input(call.options({ valued: "-f -q -t" }).values("-f"))),
  perf: (call) => runWrapped(call, { valued: "-e --event -o --output -F -r -p -C" }, call.args.slice(1)),
  lldb: after("--"),
  ip: after("exec", 1),
  launchctl: after("asuser bsexec", 1),
  "xterm konsole alacritty x-terminal-emulator"(call) {
    const at = call.args.findIndex(({ text }) => text === "-e");
    const [line, ...more] = at < 0 ? [] : call.args.slice(at + 1);
    return line && (more.length > 0 ? call.run([line, ...more]) : call.runShell(line));
  },
  setarch: (call) => runWrapped(call, {}, call.args.slice(call.args[0]?.text.startsWith("-") ? 0 : 1)),
  gdb: after("--args"),
  nix: after("-c --command --"),
  "systemd-run": systemdRun,
  "xargs gxargs": xargs,
  "parallel sem": parallel,
  crontab,
  screen,
  sg,
  tmux,
};
