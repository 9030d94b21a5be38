import { isUtf8 } from "node:buffer";

const UNREADABLE = "\uFFFD";

export type Encoding = "utf8" | "utf8-bom" | "utf16le" | "utf16be";

export function detectEncoding(bytes: Buffer): Encoding {
  const [first, second, third] = bytes;
  if (first === 0xef && second === 0xbb && third === 0xbf) return "utf8-bom";
  if ((first === 0xff && second === 0xfe) || (first && second === 0)) return "utf16le";
  if ((first === 0xfe && second === 0xff) || (first === 0 && second)) return "utf16be";
  return "utf8";
}

const WIDE_LINE_END = Buffer.from("\n", "utf16le");

/** Where lines in another encoding were appended: `>>` writes UTF-16 in Windows PowerShell, and UTF-8 elsewhere. */
function appendedAt(bytes: Buffer, encoding: Encoding): number | undefined {
  if (encoding === "utf16le" && bytes.at(-1) === WIDE_LINE_END[0] && bytes.includes(WIDE_LINE_END))
    return bytes.lastIndexOf(WIDE_LINE_END) + WIDE_LINE_END.length;
  if (encoding.startsWith("utf16") || !bytes.subarray(-2).equals(WIDE_LINE_END)) return undefined;
  return bytes.lastIndexOf("\n", bytes.indexOf(0) - 2) + 1 || undefined;
}

/** Text as editors save it: UTF-8 or UTF-16, with or without a byte-order mark, or a Western code page. */
export function decode(bytes: Buffer): string {
  const seam = appendedAt(bytes, detectEncoding(bytes));
  return seam ? decodeWhole(bytes.subarray(0, seam)) + decodeWhole(bytes.subarray(seam)) : decodeWhole(bytes);
}

function decodeWhole(bytes: Buffer): string {
  const encoding = detectEncoding(bytes);
  let text: string;
  if (encoding === "utf16le") text = bytes.toString("utf16le");
  else if (encoding === "utf16be")
    text = Buffer.from(bytes.subarray(0, bytes.length & ~1))
      .swap16()
      .toString("utf16le");
  else text = bytes.toString("utf8");
  if (encoding === "utf8" && text.includes(UNREADABLE) && !isUtf8(bytes)) return decodeLegacy(bytes);
  return text.startsWith("\uFEFF") ? text.replace(/^\uFEFF+/, "") : text;
}

const WINDOWS_1252 = "€\u0081‚ƒ„…†‡ˆ‰Š‹Œ\u008DŽ\u008F\u0090‘’“”•–—˜™š›œ\u009DžŸ";
/** Western words have few accented letters in a row. A longer run is in a code page that cannot be told from others. */
const LONGEST_WESTERN_RUN = 3;

function decodeLegacy(bytes: Buffer): string {
  return bytes.toString("latin1").replace(/[\x80-\xff]+/g, (run) => {
    const own = Buffer.from(run, "latin1");
    if (isUtf8(own)) return own.toString();
    if (run.length > LONGEST_WESTERN_RUN) return UNREADABLE;
    return run.replace(/[\x80-\x9f]/g, (char) => WINDOWS_1252.charAt(char.charCodeAt(0) - 0x80));
  });
}

/** `line:column: cause` for a decoded text of which a part could not be read. */
export function encodingProblem(text: string): string | undefined {
  const at = text.indexOf(UNREADABLE);
  return at < 0
    ? undefined
    : `${positionAt(text, at)}: the text here is in an unknown encoding. Save the file as UTF-8`;
}

/** Encodes a changed text in the way that the original bytes were. */
export function encodeLike(original: Buffer, text: string): Buffer {
  const encoding = detectEncoding(original);
  if (encoding === "utf8" || encoding === "utf8-bom") return Buffer.from(encoding === "utf8" ? text : `\uFEFF${text}`);
  const bytes = Buffer.from(`\uFEFF${text}`, "utf16le");
  return encoding === "utf16be" ? bytes.swap16() : bytes;
}

export const splitLines = (text: string): string[] => text.split(/\r\n|\r|\n/);

/** `line:column`, counted from 1. */
export function positionAt(text: string, offset: number): string {
  const lines = splitLines(text.slice(0, offset));
  return `${lines.length}:${(lines.at(-1)?.length ?? 0) + 1}`;
}
