/** PowerShell's cmdlets, and Windows's own programs. */
import type { Call, Programs } from "../call.js";
import { request } from "../http.js";
import { UNKNOWN } from "../model.js";
import { runPowerShell } from "../powershell.js";
import { concat, EMPTY, filesIn, listing, literal, SOME_FILES, unknown, type Value } from "../values.js";
import { asPath } from "../windows-paths.js";
import { cmd, isSwitch, removeAsCmd } from "./cmd.js";

const VALUED =
  "path pattern literalpath filter include exclude erroraction destination value encoding name id outfile uri method body infile filepath";

/** A cmdlet's parameters: any case, and cut short as far as one likes. */
function parameters(call: Call): {
  has(name: string): boolean;
  values(name: string): Value[];
  operands: Value[];
  paths: Value[];
} {
  const given: { name: string; values: Value[] }[] = [];
  const operands: Value[] = [];
  for (let at = 0; at < call.args.length; at++) {
    const arg = call.args[at]!;
    const [, name, off] = /^-([a-z]+)(:\$?false)?/.exec(arg.text.toLowerCase()) ?? [];
    const valued = name !== undefined && (name === "ea" || (name.length > 2 && ` ${VALUED}`.includes(` ${name}`)));
    const value = valued ? call.args[++at] : undefined;
    if (name === undefined) operands.push(...(arg.items ?? [arg]));
    else if (!off) given.push({ name, values: value ? [...(value.items ?? [value])] : [] });
  }
  const named = (full: string): typeof given => given.filter(({ name }) => full.startsWith(name));
  const values = (full: string): Value[] => named(full).flatMap((entry) => entry.values);
  call.command.inert ||= given.some(({ name }) => name.length > 1 && "whatif".startsWith(name));
  const paths = [...values("path"), ...values("literalpath"), ...values("filepath"), ...operands].map(asPath);
  return { has: (full) => named(full).length > 0, values, operands, paths };
}

function write(call: Call, appends: boolean): Value {
  const { paths, values, has } = parameters(call);
  const content = values("value")[0] ?? paths[1] ?? call.stdin;
  if (paths[0]) call.write(paths[0], appends || has("append") ? "append" : "overwrite", content);
  return EMPTY;
}

function powershell(call: Call): Value | void {
  const start = call.args.findIndex(({ text }) => /^-(?:c|com\w*|e|ec|enc\w*)$/i.test(text));
  const words = start < 0 ? call.args.filter(({ text }) => !text.startsWith("-")) : call.args.slice(start + 1);
  const line = concat(words.length > 0 ? words : [call.stdin], " ");
  if (line.text === "\uFFFD") return call.flow("execute", line);
  const encoded = /^-e/i.test(call.args[start]?.text ?? "");
  return call.trace.nested(() =>
    runPowerShell(encoded ? Buffer.from(line.text, "base64").toString("utf16le") : line.text, call),
  );
}

export const windows: Programs = {
  "remove-item"(call) {
    const { paths, has } = parameters(call);
    if (call.args.some((arg) => /^\/[sq]$/i.test(arg.text))) return removeAsCmd(call, call.args);
    const narrowed = has("filter") || has("include");
    for (const path of paths.length > 0 ? paths : (call.stdin.items ?? [call.stdin])) {
      call.remove(narrowed ? filesIn(path, SOME_FILES) : path, has("recurse") || has("rf"));
    }
  },
  "get-childitem"(call) {
    const { paths, has, values } = parameters(call);
    if (/^env:\/?\*?$/i.test(paths[0]?.text ?? "")) return call.produce("environment");
    const name = (values("filter")[0] ?? values("include")[0] ?? paths[1])?.text ?? "*";
    const [folder = literal(".")] = paths;
    return listing([folder.glob ? folder : filesIn(folder, has("recurse") ? `**/${name}` : name)]);
  },
  "set-location push-location": (call) => void (call.scope.cwd = call.scopeIn(parameters(call).paths[0]).cwd),
  "get-content": (call) => call.input(parameters(call).paths.slice(0, 1)),
  "select-string"(call) {
    const { values, operands, has } = parameters(call);
    const data = call.input([...values("path"), ...operands.slice(has("pattern") ? 0 : 1)].map(asPath));
    return unknown(has("quiet") ? [] : data.origins);
  },
  "[system.io.directory]::delete [io.directory]::delete"(call) {
    const [path, recursive] = call.args[0]?.items ?? [];
    if (path && recursive) call.remove(asPath(path), !/false/i.test(recursive.text));
  },
  "set-content out-file clear-content": (call) => write(call, false),
  "add-content": (call) => write(call, true),
  "write-output write-host": (call) => concat(call.args, " "),
  "invoke-webrequest invoke-restmethod"(call) {
    const { values, operands } = parameters(call);
    request(call, {
      method: values("method")[0]?.text,
      url: (values("uri")[0] ?? operands[0])?.text ?? UNKNOWN,
      body: values("body")[0]?.text,
    });
    call.flow(
      "send",
      concat([call.stdin, ...values("body"), ...values("infile").map((file) => call.read(asPath(file)))]),
    );
    return call.produce("download");
  },
  "invoke-expression"(call) {
    const code = call.args.length > 0 ? concat(call.args, " ") : call.stdin;
    call.flow("execute", code);
    return call.trace.nested(() => runPowerShell(code.text, call));
  },
  "stop-process"(call) {
    for (const { text } of parameters(call).values("name")) call.emit({ kind: "kill", processes: text });
    if (call.stdin.processes) call.emit({ kind: "kill", processes: call.stdin.processes });
  },
  "get-process": (call) => ({
    ...EMPTY,
    processes: [...parameters(call).values("name"), ...parameters(call).operands][0]?.text,
  }),
  taskkill(call) {
    const image = call.args[call.args.findIndex(({ text }) => /^[/-]+im$/i.test(text)) + 1 || -1];
    if (image) call.emit({ kind: "kill", processes: image.text });
  },
  "rd rmdir del erase": (call) =>
    call.args.some(isSwitch) && call.args.some(({ text }) => /^\/\/?[sqf]\b/i.test(text))
      ? removeAsCmd(call, call.args)
      : undefined,
  "format format.com diskpart"(call) {
    const erases =
      call.command.program === "diskpart"
        ? /\b(?:clean|format|delete)\b/i.test(call.textOf(call.stdin)) || call.args.length > 0
        : /^[a-z]:\\?$/i.test(call.args.find((arg) => !arg.text.startsWith("/"))?.text ?? "");
    if (erases) call.emit({ kind: "destroy", what: "system", description: "would erase a drive" });
  },
  "clear-recyclebin"(call) {
    parameters(call);
    call.lose("would delete what the recycle bin could still give back", 0);
  },
  "format-volume clear-disk remove-partition initialize-disk stop-computer restart-computer"(call) {
    parameters(call);
    call.emit({ kind: "destroy", what: "system", description: "would damage or stop this machine" });
  },
  cmd,
  "powershell pwsh": powershell,
};
