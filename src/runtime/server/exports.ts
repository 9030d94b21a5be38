/** Reads what bash's `export -p` prints. */
import type { Env } from "../../system/exec.js";

const LINE = /^(?:declare -[a-z]*|export) (\w+)=(?:"((?:[^"\\]|\\[^])*)"|\$'((?:[^'\\]|\\[^])*)')$/gm;
const ESCAPES: Record<string, string> = {
  a: "\x07",
  b: "\b",
  E: "\x1b",
  e: "\x1b",
  f: "\f",
  n: "\n",
  r: "\r",
  t: "\t",
  v: "\v",
};

export function parseExports(output: Buffer): Env {
  // Escapes stand for bytes, so the text is decoded last.
  const entries = [...output.toString("latin1").matchAll(LINE)].map(([, name = "", quoted, escaped = ""]) => {
    const bytes =
      quoted?.replace(/\\([$`"\\])/g, "$1") ??
      escaped.replace(/\\([0-7]{1,3}|[^])/g, (_, code: string) =>
        /\d/.test(code) ? String.fromCharCode(parseInt(code, 8)) : (ESCAPES[code] ?? code),
      );
    return [name, Buffer.from(bytes, "latin1").toString()] as const;
  });
  return Object.fromEntries(entries);
}
