/** Splits a PowerShell line into commands. It knows quoting, variables, pipes and blocks, and no more of the language. */
import { entryOf } from "../system/data.js";
import type { Call } from "./call.js";
import { variable } from "./parameters.js";
import { narrowed } from "./programs/filters.js";
import { concat, EMPTY, literal, unknown, type Value } from "./values.js";

const ALIASES: Record<string, string> = {
  "remove-item": "rm del erase rd ri rmdir",
  "get-childitem": "ls dir gci",
  "set-location": "cd sl chdir",
  "get-content": "cat gc type",
  "invoke-webrequest": "iwr",
  "invoke-restmethod": "irm",
  "invoke-expression": "iex",
  "stop-process": "kill spps",
  "get-process": "ps gps",
  "write-output": "echo write",
  "select-string": "sls",
};

const TOKEN =
  /--%[^\n|]*|<#[^]*?(?:#>|$)|#[^\n]*|`\r?\n|@'[^]*?(?:\n'@|$)|@"[^]*?(?:\n"@|$)|&&|\|\||[\d*]?>>?(?:&\d)?|[$@]?\(|[;\n|){},]|(?:'(?:[^']|'')*'?|"(?:[^"`]|`[^])*"?|\$\{[^}\n]{0,80}\}|`[^]|[^\s;|(){},'"`>])+/g;
/** In quotes of either kind, a doubled quote is a quote. A backslash escapes nothing. */
const STRING = /'(?:[^']|'')*'?|"(?:[^"`]|`[^]|"")*"?/;
const PIECE = new RegExp(`(?:\`[^]|[^'"\`])+|${STRING.source}`, "g");
const CMD = /(?:^|[\\/])cmd(?:\.exe)?$/i;
const VARIABLE = /\$\{?(env:)?(\w+)\}?/gi;

function unquoted(piece: string): string {
  const inner = piece.startsWith('"') ? piece.slice(1) : piece;
  return inner.replace(/`(.)|"("?)/g, (_, escaped?: string, doubled?: string) => escaped ?? doubled ?? "");
}

function wordValue(token: string, call: Call): Value {
  if (token.startsWith("@'") || token.startsWith('@"')) return literal(token.slice(3, -3));
  if (/^\$_(?:\.FullName)?$/i.test(token)) return call.scope.get("$_") ?? unknown();
  if (/\.Download(?:String|Data)$/i.test(token)) return call.produce("download");
  const pieces = token.match(PIECE) ?? [];
  return concat(
    pieces.map((piece, index) => {
      if (piece.startsWith("'")) return literal(piece.replace(/^'|'$/g, "").replaceAll("''", "'"));
      const origins: Value["origins"][] = [];
      const text = unquoted(index === 0 ? piece.replace(/^("?)~(?=[\\/"]|$)/, "$1$HOME") : piece).replace(
        VARIABLE,
        (whole, env: string | undefined, name: string) => {
          if (/^(?:true|false|null)$/i.test(name)) return whole;
          const upper = name.toUpperCase();
          const value = variable(
            upper === "TEMP" || upper === "TMP"
              ? "TMPDIR"
              : env || upper === "HOME" || upper === "PWD"
                ? upper
                : `$${upper}`,
            call,
          );
          origins.push(env ? value.origins : value.origins.filter(({ kind }) => kind !== "variable"));
          return value.text;
        },
      );
      call.trace.spend(text.length);
      return { text, origins: origins.flat() };
    }),
  );
}

/** What a token hands to `cmd`, which sees where each argument ends. A string that opens a word ends it too. */
function cmdArguments(token: string, call: Call): Value[] {
  // What follows `--%` goes along as it is, so its words are cut only where no quotes get added.
  if (token.startsWith("--%")) return (token.slice(3).match(/(?:"[^"]*"?|[^\s"])+/g) ?? []).map(literal);
  const pieces = token.match(PIECE) ?? [];
  const firstBare = pieces.findIndex((piece) => !/^['"]/.test(piece));
  const words = firstBare < 0 ? pieces : [...pieces.slice(0, firstBare), pieces.slice(firstBare).join("")];
  return words.map((word) => wordValue(word, call));
}

const startsCmd = ([first, second]: readonly Value[]): boolean =>
  CMD.test((first?.text === "&" ? second : first)?.text ?? "");

function runCommand(words: Value[], stdin: Value, call: Call): Value {
  const [first, ...args] = words[0]?.text === "&" || words[0]?.text === "." ? words.slice(1) : words;
  if (!first) return stdin;
  const name = first.text.toLowerCase();
  if (/^(?:where|where-object|select|select-object|sort-object|\?)$/.test(name)) return narrowed(stdin);
  if (args.length === 0 && (first.origins.length > 0 || first.items)) return first;
  const cmdlet = Object.keys(ALIASES).find((key) => entryOf(ALIASES, key)?.split(" ").includes(name));
  return call.run([cmdlet ? literal(cmdlet) : first, ...args], { stdin });
}

/** Runs tokens up to the bracket that closes the current block. */
function runBlock(tokens: Iterator<RegExpMatchArray>, call: Call): Value {
  const outputs: Value[] = [];
  let words: Value[] = [];
  let stdin = EMPTY;
  let pending: { assign?: string; redirect?: string; file?: Value; list?: boolean; first?: string } = {};
  const finish = (): void => {
    const isValue = pending.assign !== undefined && words.length === 1 && /^["'$]/.test(pending.first ?? "");
    const output = isValue ? words[0]! : runCommand(words, stdin, call);
    if (pending.assign) call.scope.set(pending.assign, output);
    else if (pending.file) call.write(pending.file, pending.redirect?.includes(">>") ? "append" : "overwrite", output);
    else outputs.push(output);
    [words, stdin, pending] = [[], EMPTY, {}];
  };

  for (let next = tokens.next(); !next.done; next = tokens.next()) {
    const token = next.value[0];
    call.trace.spend(10);
    if (token === ")" || token === "}") break;
    if (/^(?:<?#|`\r?\n)|>&\d$/.test(token)) continue;
    if (/^(?:[;\n]|&&|\|\|)$/.test(token)) finish();
    else if (token === "|") [stdin, words] = [runCommand(words, stdin, call), []];
    else if (token === ",") pending.list = !startsCmd(words);
    else if (/^[\d*]?>>?$/.test(token)) pending.redirect = token;
    else if (token === "=" && words.length === 1 && pending.first?.startsWith("$")) {
      [pending, words] = [{ assign: pending.first.toUpperCase().replace(/^\$ENV:/, "") }, []];
    } else if (token.startsWith("--%") || (startsCmd(words) && /^['"]/.test(token) && !pending.redirect)) {
      for (const word of cmdArguments(token, call)) words.push(word);
    } else {
      if (token === "{") call.scope.set("$_", stdin.items?.length === 1 ? stdin.items[0]! : unknown());
      const word = /^(?:[$@]?\(|\{)$/.test(token)
        ? call.trace.nested(() => runBlock(tokens, call))
        : wordValue(token, call);
      const previous = pending.list ? words.pop() : undefined;
      pending = { ...pending, list: false, first: pending.first ?? token };
      if (previous) call.trace.spend(previous.items?.length ?? 0);
      if (pending.redirect && !pending.file) pending.file = /^\$null$/i.test(token) ? literal("/dev/null") : word;
      else words.push(previous ? { ...unknown(), items: [...(previous.items ?? [previous]), word] } : word);
    }
  }
  finish();
  return concat(outputs);
}

export function runPowerShell(line: string, call: Call): Value {
  return runBlock(line.matchAll(TOKEN), call);
}
