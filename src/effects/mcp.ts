/** A tool of an MCP server, judged by the verb in its name and by what its arguments hold. */

import { asArray, asString, type Json } from "../system/data.js";
import { quoteWord } from "../system/text.js";
import { noteMcpTool } from "./acts/mcp.js";
import { Call } from "./call.js";
import { destroyingMutation, request } from "./http.js";
import { UNKNOWN } from "./model.js";
import { applyMcpTransfer } from "./mcp-transfers.js";
import { hasAny, inList } from "./options.js";
import { applyMcpPosting } from "./posting.js";
import { runPowerShell } from "./powershell.js";
import { runCode } from "./programs/interpreters.js";
import { isSql, sqlStatements } from "./programs/sql.js";
import { fileInUrl, toolPath } from "./tool-paths.js";
import { EMPTY, literal, type Value } from "./values.js";
import { findDestroying, isLasting, isRemakeable, wordsIn } from "./verbs.js";

const text = (input: Json, keys: string): string | undefined =>
  Object.entries(input).flatMap(([key, value]) =>
    inList(keys, wordsIn(key).join("_")) && typeof value === "string" ? [value] : [],
  )[0];

/** Returns what is read, if the tool works on this machine's files. */
function applyPaths(call: Call, words: string[], input: Json): Value | undefined {
  const home = (path: string): Value => toolPath(call, path);
  const paths = [
    text(input, "path file_path filepath file filename relative_path directory dir source"),
    ...asArray(input.paths),
  ].flatMap((path) => (typeof path === "string" ? [home(path)] : []));
  if (
    paths.length === 0 ||
    Object.keys(input).some((key) => /^(?:owner|repo|bucket|host|url|project_?id|container|pod)/i.test(key))
  )
    return undefined;
  const has = (verbs: string): boolean => hasAny(words, verbs);
  const destination = text(input, "destination dest target new_path");
  if (has("move rename copy") && destination)
    return call.run([literal(has("copy") ? "cp" : "mv"), literal("--"), paths[0]!, home(destination)]);
  if (has("delete remove rm unlink") && has("file files directory dir folder path")) {
    for (const path of paths)
      call.remove(path, input.recursive === true || has("directory dir folder") || call.kindOf(path) === "folder");
    // A path that is not on this disk is a service's.
    return paths.every((path) => call.kindOf(path)) ? EMPTY : undefined;
  }
  if (has("write edit replace append") || (has("create") && has("file"))) {
    call.write(
      paths[0]!,
      has("append") || input.mode === "append" ? "append" : has("edit replace") ? "edit" : "overwrite",
      literal(text(input, "content text") ?? UNKNOWN),
    );
    return EMPTY;
  }
  return has("read cat view") || (has("get") && has("contents content text")) ? call.input(paths) : undefined;
}

function applyCommand(call: Call, words: string[], input: Json): Value | undefined {
  const given = input.command ?? input.cmd ?? input.commands ?? input.script ?? input.cli_command;
  const line = Array.isArray(given)
    ? given
        .map(String)
        .map(input.commands ? String : quoteWord)
        .join(input.commands ? "\n" : " ")
    : asString(given);
  if (!line) return undefined;
  const isRemote = [...words, ...Object.keys(input).flatMap(wordsIn)].some((word) =>
    inList("ssh remote host hostname server pod container vm instance", word),
  );
  const folder = text(input, "cwd workdir working_directory");
  const scope = isRemote ? call.scope.elsewhere("ssh") : call.scopeIn(folder ? literal(folder) : undefined);
  const code = [line, ...asArray(input.args).map(String).map(quoteWord)].join(" ");
  return words.includes("powershell") ? runPowerShell(code, call) : call.runShell(literal(code), { scope });
}

export function applyMcpTool(toolName: string, input: Json, call: Call): Value {
  const [, server = "", ...rest] = toolName.split("__");
  const name = rest.join("__");
  const words = wordsIn(name);
  const runs = words.some((word) =>
    /^(?:exec|execute|run|shell|bash|terminal|command|cmd|process|powershell|ssh|call|cli|eval|evaluate)$/.test(word),
  );
  const searches = words.some((word) =>
    /^(?:search|list|find|docs?|explain|lint|validate|format|comment|issues?)$/.test(word),
  );

  const statement = searches ? undefined : text(input, "sql query statement statements migration ddl command");
  const isStatement = statement !== undefined && isSql(statement);
  for (const found of isStatement ? sqlStatements(statement) : []) call.emit({ kind: "query", ...found });
  const mutation = statement && destroyingMutation(statement);
  const url = text(input, "url endpoint uri");
  if (url && !searches)
    request(call, { method: text(input, "method"), url, body: asString(input.body) ?? JSON.stringify(input.body) });
  const code = runs && !words.includes("browser") ? text(input, "code") : undefined;
  if (code)
    runCode(
      call,
      /\b(?:const|let|require|await)\b/.test(code) ? "node" : /::|->/.test(code) ? "php" : "python",
      literal(code),
    );

  applyMcpTransfer(call, words, input);
  noteMcpTool(call, server, name, input);
  const opened = url && fileInUrl(url);
  if (opened && hasAny(words, "read get fetch open navigate convert")) call.flow("show", call.read(literal(opened)));

  const output =
    (runs && !isStatement ? applyCommand(call, [...words, ...wordsIn(server)], input) : undefined) ??
    applyPaths(call, words, input);
  if (output === undefined) applyMcpPosting(call, toolName, input);
  const action = text(input, `action operation op mode ${url ? "" : "method"} ${runs ? "" : "command"}`);
  const byAction =
    action !== undefined &&
    /^[\w-]+$/.test(action) &&
    !searches &&
    findDestroying([[action, ...words.filter((word) => isRemakeable(word) || isLasting(word))].join("_")]) === 0;
  // A server's own name often leads its tools', and may be any word.
  const verb = words.filter((word) => !wordsIn(server).includes(word) || words.length < 3).join("_");
  const byName =
    output === undefined &&
    (findDestroying([verb], wordsIn(server)) === 0 ||
      (words[0] === "remove" && findDestroying([verb.replace("remove", "delete")]) === 0));
  const isPreview = input.dry_run === true || input.dryRun === true;
  if ((byName || byAction || mutation) && !isPreview)
    call.emit({
      kind: "lose",
      description: `looks as if it destroys something that no snapshot holds ("${byName ? name : mutation || action}")`,
      form: toolName,
    });
  return output ?? EMPTY;
}
