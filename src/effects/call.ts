import { isAbsolute, isBelow, isWithin, join, relativeTo } from "../system/paths.js";
import { type ActDetail, actOf } from "./acts/model.js";
import { isPrecious, lastsIn } from "./elsewhere.js";
import {
  type Command,
  type EffectDetail,
  isKnown,
  type Origin,
  type Target,
  UNKNOWN,
  type WriteMode,
} from "./model.js";
import { Options, type OptionSyntax } from "./options.js";
import { Scope } from "./scope.js";
import { absolute, locate, locateAll, reach } from "./targets.js";
import type { Trace } from "./trace.js";
import { concat, EMPTY, filesIn, literal, unknown, type Value } from "./values.js";

export interface Interpreter {
  invoke(call: Call): Value;
  script(trace: Trace, scope: Scope, source: string, stdin: Value): Value;
}

/** Says what one program does with its arguments, and returns what it prints (nothing: unknown text). */
export type Program = (call: Call) => Value | void;

/** Programs by their names, several to a key: `"rm unlink"`. */
export type Programs = Record<string, Program>;

const LARGEST_SCRIPT = 64 << 10;
const SINK = /^\/dev\/(?:null|zero|stdout|stderr|tty|fd\/\d+)$/;
const SOCKET = /^\/dev\/(?:tcp|udp)\//;

/** One run of one program, with the verbs in which its effects are stated. */
export class Call {
  readonly args: Value[];

  constructor(
    private readonly interpreter: Interpreter,
    readonly trace: Trace,
    readonly scope: Scope,
    readonly command: Command,
    readonly words: readonly Value[],
    readonly stdin: Value,
  ) {
    this.args = words.slice(1);
  }

  /** Parses the arguments. With `--help` or `--version` among the options, the call has no effects. */
  options(syntax?: OptionSyntax, args: readonly Value[] = this.args): Options {
    const options = new Options(args, syntax);
    if (
      options.given.some(
        ({ name, value }) =>
          name === "--help" || name === "-help" || (name === "--version" && !value && args.length === 1),
      )
    ) {
      this.command.inert = true;
    }
    return options;
  }

  emit(effect: EffectDetail): void {
    if (this.command.inert || (this.scope.remote && "path" in effect)) return;
    this.trace.spend(20);
    this.trace.effects.push({ ...effect, command: this.command });
  }

  act(detail: ActDetail): void {
    if (this.command.inert) return;
    this.trace.spend(20);
    this.trace.acts.push(actOf(this.command, detail));
  }

  /** Says that something beyond this disk goes. The first `count` arguments are what makes it so. */
  lose(description: string, count = this.command.args.length): void {
    const words = this.command.args
      .slice(0, Math.min(count, 16))
      .map((arg) => (isKnown(arg) && /^[\w@%+=:,./~*?&\\-]{1,120}$/.test(arg) && !/[&?\\]/.test(arg) ? arg : "*"));
    this.emit({ kind: "lose", description, form: [this.command.program, ...words].join(" ") });
  }

  /** A bind mount is this machine's disk: the same call and path, as seen from here. */
  private mounted(word: Value): { call: Call; word: Value }[] {
    const path = this.absolute(word.text);
    return this.scope.mounts.flatMap(({ inside, local }) => {
      if (local === undefined || !(isWithin(path, inside) || isWithin(inside, path.replace(/\/\*$/, "") || "/")))
        return [];
      const call = new Call(this.interpreter, this.trace, new Scope(local), this.command, this.words, this.stdin);
      if (!isBelow(path, inside)) return [{ call, word: filesIn(literal(local), "**") }];
      const rest = relativeTo(inside, path);
      return [{ call, word: word.glob === undefined ? literal(join(local, rest)) : filesIn(literal(local), rest) }];
    });
  }

  private loseThere(word: Value, verb: string, isBulk: boolean): void {
    const path = this.absolute(word.text);
    if ((isBulk || isPrecious(path)) && lastsIn(this.scope, path))
      this.lose(
        `would ${verb} ${word.text} ${this.scope.remote === "ssh" ? "on another machine" : "in a container or its volume"}, where nothing is saved`,
      );
  }

  /** Says that data reaches the model, the network or an interpreter. */
  flow(kind: "show" | "send" | "execute", data: Value): void {
    for (const origin of data.origins) this.emit({ kind, origin });
  }

  /** Unknown text that this command itself brings in. */
  produce(kind: "environment" | "credential" | "download" | "decoded", also: readonly Origin[] = []): Value {
    const counts = !this.command.inert && (!this.scope.remote || (this.scope.remote === "ssh" && kind === "download"));
    return unknown(counts ? [{ kind, command: this.command }, ...also] : also);
  }

  absolute(text: string): string {
    return absolute(this.trace, this.scope.cwd, text);
  }

  locate(word: Value, follow = true): Target {
    return locate(this.trace, this.scope.cwd, word, follow);
  }

  kindOf(word: Value): string | undefined {
    return this.scope.remote || !isKnown(word.text)
      ? undefined
      : this.trace.world.files.info(this.locate(word).path)?.kind;
  }

  /** Reads a file, and returns its content as data. */
  read(word: Value): Value {
    if (word.text === "-" || word.text === "/dev/stdin") return this.stdin;
    const piped = word.text.startsWith("/dev/fd/") && this.trace.written.get(word.text);
    if (piped) return piped;
    if (word.text === "/dev/null") return EMPTY;
    const [mount] = this.scope.remote ? this.mounted(word) : [];
    if (mount && mount.word.glob === undefined) return mount.call.read(mount.word);
    if (this.scope.remote || this.command.inert || word.text === "") return unknown();
    if (/^\/proc\/[^/]+\/environ$/.test(word.text)) return this.produce("environment");
    if (SOCKET.test(word.text)) return this.produce("download");
    const targets = locateAll(this.trace, this.scope.cwd, word);
    return concat(
      targets.map((target): Value => {
        this.emit({ kind: "read", ...target });
        const origin: Origin = { kind: "file", ...target, command: this.command };
        const written = this.trace.written.get(target.path);
        // Text that the line itself spelled out is no secret of the file's.
        if (written && isKnown(written.text)) return written;
        return written
          ? { ...written, origins: [origin, ...written.origins] }
          : { ...unknown([origin]), verbatim: [target.path] };
      }),
    );
  }

  /** A file that is run as code. Installed packages and `.env` files are not read: they are not the agent's doing. */
  script(word: Value): Value {
    const content = this.read(word);
    const foreign = content.verbatim?.some((path) =>
      /\/(?:node_modules|\.?venv|\.nvm|\.cargo)\/|\/\.env[^/]*$/.test(path),
    );
    return foreign ? unknown() : content;
  }

  /** The files' content, or standard input when there are none. */
  input(files: readonly Value[]): Value {
    return files.length === 0 ? this.stdin : concat(files.map((file) => this.read(file)));
  }

  /** `follow: false` is for programs that replace a link itself. */
  write(
    word: Value,
    mode: WriteMode,
    content: Value = unknown(),
    { from, follow = true }: { from?: string; follow?: boolean } = {},
  ): void {
    if (SOCKET.test(word.text)) return this.flow("send", content);
    if (SINK.test(word.text) || word.text === "" || this.command.inert) return;
    if (this.scope.remote) {
      const [mount] = this.mounted(word);
      if (mount) mount.call.write(mount.word, mode, content);
      else if (/^\/dev\/(?:[shv]d|xvd|nvme)/.test(word.text)) this.lose(`would write over the device ${word.text}`);
      // A new dump is written to such a name all the time.
      else if (
        (mode === "overwrite" || mode === "replace") &&
        !/\.(?:dump|sql|gz)$|(?:bak|backup)[^/]*$/.test(word.text)
      )
        this.loseThere(word, "write over", false);
      return;
    }
    for (const target of follow ? locateAll(this.trace, this.scope.cwd, word) : [this.locate(word, false)]) {
      // Where there is no file, writing one takes nothing away.
      const isNew = this.trace.missing.includes(target.named);
      const { text, origins } = content;
      this.emit({ kind: "write", mode: isNew ? "append" : mode, content: text, from, origins, ...target });
      const keeps = mode === "append" || mode === "edit";
      const before = keeps ? (this.trace.written.get(target.path) ?? literal(`${UNKNOWN}\n`)) : undefined;
      this.trace.spend(before?.origins.length ?? 0);
      this.trace.written.set(target.path, before ? concat([before, content]) : content);
    }
  }

  remove(word: Value, recursive: boolean): void {
    if (word.text === "") return;
    if (this.scope.remote) {
      const mounts = this.mounted(word);
      for (const mount of mounts) mount.call.remove(mount.word, recursive);
      if (mounts.length === 0) this.loseThere(word, "delete", recursive || word.glob !== undefined);
      return;
    }
    const target = reach(this.trace, this.scope.cwd, word, recursive);
    this.emit({ kind: "delete", ...target });
    const source = this.trace.movedFrom.get(target.path);
    if (source) this.emit({ kind: "delete", path: source, named: source, extent: target.extent });
  }

  /** Data as text, reading small files from disk when it is their unchanged content. */
  textOf(data: Value, maxBytes = LARGEST_SCRIPT): string {
    if (!data.verbatim) return data.text;
    const texts = data.verbatim.map(
      (path) => (isAbsolute(path) && this.trace.world.files.read(path, maxBytes)) || UNKNOWN,
    );
    this.trace.spend(texts.reduce((sum, text) => sum + text.length / 4, 0));
    return texts.join("\n");
  }

  /** Runs another program, as a wrapper does. */
  run(words: readonly Value[], { scope = this.scope, stdin = this.stdin } = {}): Value {
    if (words.length === 0 || this.command.inert) return unknown();
    const { cwd, remote, background } = scope;
    const command = { ...this.command, wrapper: this.command, cwd, remote, background };
    return this.interpreter.invoke(new Call(this.interpreter, this.trace, scope, command, words, stdin));
  }

  /** Runs text as shell code. */
  runShell(code: Value, { scope = this.scope.child(), stdin = this.stdin } = {}): Value {
    if (this.command.inert) return unknown();
    // Unknown text inside a command that is spelled out is an argument, not code.
    if (code.origins.length > 0 && /(?:^|[\n;&|])[ \t]{0,80}\uFFFD/.test(code.text)) this.flow("execute", code);
    const source = this.textOf(code);
    if (source === UNKNOWN) return unknown();
    const walk = (): Value => this.trace.nested(() => this.interpreter.script(this.trace, scope, source, stdin));
    const file = code.verbatim?.[0];
    if (file === undefined) return walk();
    const { script } = scope;
    scope.script = file;
    const output = this.trace.enter(file, walk);
    scope.script = script;
    return output ?? unknown();
  }

  /** A subshell in another folder. */
  scopeIn(folder: Value | undefined): Scope {
    const scope = this.scope.child();
    if (folder)
      scope.cwd =
        folder.glob === undefined
          ? this.absolute(folder.text)
          : this.absolute(folder.text.replace(/[*?[].*/s, UNKNOWN));
    return scope;
  }
}
