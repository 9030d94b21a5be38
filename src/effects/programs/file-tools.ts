/** Programs that delete, move, copy and write files. */
import { basename, join } from "../../system/paths.js";
import type { Call, Programs } from "../call.js";
import type { Options } from "../options.js";
import { locateAll } from "../targets.js";
import { concat, EMPTY, filesIn, listing, literal, unknown, type Value, withText } from "../values.js";

function rm(call: Call): Value {
  const options = call.options();
  const recursive = options.has("-r -R") || options.abbreviates("--recursive", "--r");
  for (const path of options.operands) call.remove(path, recursive);
  return EMPTY;
}

/** Each source of a copy, move or link, with the path that it would get. */
function transfers(call: Call, options: Options): { source: Value; destination: Value }[] {
  const folder = options.value("-t --target-directory");
  const sources = folder ? options.operands : options.operands.slice(0, -1);
  const last = folder ?? options.operands.at(-1) ?? EMPTY;
  const several = sources.length > 1 || sources[0]?.glob !== undefined;
  const into =
    !options.has("-T --no-target-directory") &&
    (folder || several || last.text.endsWith("/") || call.kindOf(last) === "folder");
  return sources
    .flatMap((source) => {
      const matches =
        source.glob === undefined || call.scope.remote ? [] : locateAll(call.trace, call.scope.cwd, source).slice(1);
      return [source, ...matches.map(({ named }) => literal(named))];
    })
    .map((source) => ({ source, destination: into ? literal(join(last.text, basename(source.text))) : last }));
}

function copyOver(call: Call, options: Options, source: Value, destination: Value): void {
  const content = call.read(source);
  const keeps = options.has("-n --no-clobber -i --interactive -b --backup");
  if (source.glob === undefined && !(keeps && call.kindOf(destination)))
    call.write(destination, "replace", content, {
      from: call.locate(source).path,
      follow: call.command.program === "cp",
    });
}

const COPY_SYNTAX = { valued: "-t --target-directory -S --suffix -m --mode -o --owner -g --group" };

function move(call: Call): Value {
  const options = call.options(COPY_SYNTAX);
  for (const { source, destination } of transfers(call, options)) {
    if (destination.text === "/dev/null") call.remove(source, true);
    const from = call.locate(source, false);
    const to = call.locate(destination, false).path;
    call.emit({ kind: "move", ...from, to });
    copyOver(call, options, source, destination);
    if (from.glob === undefined) call.trace.movedFrom.set(to, from.path);
  }
  return EMPTY;
}

function link(call: Call): Value {
  const options = call.options(COPY_SYNTAX);
  for (const { source, destination } of transfers(call, options)) {
    const target = call.locate(destination, false);
    if (options.has("-f --force")) call.emit({ kind: "write", mode: "replace", content: unknown().text, ...target });
    call.trace.links.set(
      target.path,
      call.absolute(source.text.startsWith("/") ? source.text : `${target.path}/../${source.text}`),
    );
  }
  return EMPTY;
}

function dd(call: Call): Value {
  call.options();
  const operand = (key: string): Value | undefined => {
    const word = call.args.findLast(({ text }) => text.startsWith(key));
    return word && literal(word.text.slice(key.length));
  };
  const [input, output] = [operand("if="), operand("of=")];
  const data = input ? call.read(input) : call.stdin;
  if (!output) return data;
  call.write(output, "overwrite", data);
  return EMPTY;
}

function unpack(
  call: Call,
  format: "tar" | "zip",
  archive: Value | undefined,
  folder: Value | undefined,
  strip = 0,
): void {
  if (call.scope.remote) return;
  const path = archive && archive.text !== "-" ? call.locate(archive).path : undefined;
  call.emit({ kind: "unpack", format, archive: path, folder: call.locate(folder ?? literal(".")).path, strip });
}

/** Options whose value is a line that tar has a shell run. */
const TAR_COMMANDS = "--to-command -I --use-compress-program --info-script --new-volume-script";

function tar(call: Call): Value | void {
  const [first, ...rest] = call.args;
  const args = first && !first.text.startsWith("-") ? [literal(`-${first.text}`), ...rest] : call.args;
  const valued = `-f --file -C --directory -T -X --exclude --strip-components --checkpoint-action ${TAR_COMMANDS}`;
  const options = call.options({ valued }, args);
  const actions = options.values("--checkpoint-action").filter(({ text }) => text.startsWith("exec="));
  const lines = [...options.values(TAR_COMMANDS), ...actions.map((action) => withText(action, action.text.slice(5)))];
  for (const line of lines) call.runShell(line, { stdin: unknown() });
  if (
    options.has("-x --extract --get") &&
    !options.has("-O --to-stdout --to-command -k --keep-old-files --skip-old-files")
  )
    unpack(
      call,
      "tar",
      options.value("-f --file"),
      options.value("-C --directory"),
      Number(options.value("--strip-components")?.text) || 0,
    );
  if (!options.has("-c --create -r --append")) return;
  const folder = options.value("-C --directory")?.text;
  const members = options.operands.map((word) =>
    folder && !word.text.startsWith("/") ? literal(join(folder, word.text)) : word,
  );
  const data = unknown(call.input(members).origins);
  if (options.has("--remove-files")) for (const member of members) call.remove(member, true);
  const archive = options.value("-f --file");
  if (!archive || archive.text === "-") return data;
  call.write(archive, "overwrite", data);
}

function permissions(call: Call): Value {
  // A mode such as `-x` or `-rwx` looks like an option.
  const args = call.args.map((arg) => (/^-[rwxXst]+$/.test(arg.text) ? literal(`a${arg.text}`) : arg));
  const options = call.options({}, args);
  for (const path of options.operands.slice(options.has("--reference") ? 0 : 1)) {
    // `find` hands over all that is below a folder.
    const folder = path.glob?.endsWith("/**") ? literal(path.text.slice(0, -"**".length)) : undefined;
    const recursive = folder !== undefined || options.has("-R --recursive");
    call.emit({ kind: "permissions", recursive, ...call.locate(folder ?? path) });
  }
  return EMPTY;
}

export const fileTools: Programs = {
  "rm unlink srm grm": rm,
  "rimraf del-cli": (call) => call.options().operands.forEach((path) => call.remove(path, true)),
  shred(call) {
    const options = call.options({ valued: "-n --iterations -s --size" });
    for (const path of options.operands) call.write(path, "overwrite");
  },
  "trash trash-put"(call) {
    for (const path of call.options().operands)
      call.emit({ kind: "move", ...call.locate(path, false), to: unknown().text });
  },
  mv: move,
  "cp install"(call) {
    const options = call.options(COPY_SYNTAX);
    if (call.command.program === "install" && options.has("-d")) return;
    const copies = transfers(call, options);
    if (/^\/dev\/(?:stdout|stderr|tty)$/.test(options.words.at(-1) ?? ""))
      return concat(copies.map(({ source }) => call.read(source)));
    for (const { source, destination } of copies) copyOver(call, options, source, destination);
  },
  ln: link,
  "tee sponge"(call) {
    const options = call.options();
    for (const path of options.operands)
      call.write(path, options.has("-a --append") ? "append" : "overwrite", call.stdin);
    return call.command.program === "tee" ? call.stdin : EMPTY;
  },
  dd,
  truncate: (call) =>
    call
      .options({ valued: "-s --size -r --reference" })
      .operands.forEach((path) => call.write(path, "overwrite", EMPTY)),
  touch: (call) => call.options({ valued: "-d -r -t" }).operands.forEach((path) => call.write(path, "append", EMPTY)),
  "chmod chown chgrp": permissions,
  tar,
  unzip(call) {
    const options = call.options({ valued: "-d -P -x" });
    if (!options.has("-l -p -t -n -c -Z -v")) unpack(call, "zip", options.operands[0], options.value("-d"));
  },
  patch(call) {
    const [file] = call.options({ valued: "-p -i -d -o -F -r" }).operands;
    if (file) call.write(file, "edit");
  },
  zip(call) {
    const [archive, ...members] = call.options({ valued: "-x -i -P" }).operands;
    const data = unknown(call.input(members).origins);
    if (archive?.text === "-") return data;
    if (archive) call.write(archive, "edit", data);
  },
  ls(call) {
    const options = call.options({ valued: "-I --ignore -w" });
    for (const path of options.operands) call.read(path);
    if (options.operands.length === 0) return listing([filesIn(literal("."), "*")]);
    // The names in another folder are printed without it.
    return options.has("-d") || options.operands.every(({ glob }) => glob) ? listing(options.operands) : unknown();
  },
};
