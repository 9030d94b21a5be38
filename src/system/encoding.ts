export type Encoding = "utf8" | "utf8-bom" | "utf16le" | "utf16be";

export function detectEncoding(bytes: Buffer): Encoding {
  const [first, second, third] = bytes;
  if (first === 0xef && second === 0xbb && third === 0xbf) return "utf8-bom";
  if ((first === 0xff && second === 0xfe) || (first && second === 0)) return "utf16le";
  if ((first === 0xfe && second === 0xff) || (first === 0 && second)) return "utf16be";
  return "utf8";
}

/** Text as editors save it: UTF-8 or UTF-16, with or without a byte-order mark, or a Western code page. */
export function decode(bytes: Buffer): string {
  const encoding = detectEncoding(bytes);
  let text: string;
  if (encoding === "utf16le") text = bytes.toString("utf16le");
  else if (encoding === "utf16be")
    text = Buffer.from(bytes.subarray(0, bytes.length & ~1))
      .swap16()
      .toString("utf16le");
  else text = bytes.toString("utf8");
  if (encoding === "utf8" && text.includes("\uFFFD") && isLegacy(text)) return decodeWestern(bytes);
  return text.replace(/^\uFEFF+/, "");
}

/** Legacy text has no valid multi-byte sequence; UTF-8 with a stray byte usually has some. */
const isLegacy = (text: string): boolean => !/[\u0080-\uFFFC]/.test(text);

const WINDOWS_1252 = "€\u0081‚ƒ„…†‡ˆ‰Š‹Œ\u008DŽ\u008F\u0090‘’“”•–—˜™š›œ\u009DžŸ";

function decodeWestern(bytes: Buffer): string {
  if (Buffer.from(bytes.toString("utf8")).equals(bytes)) return bytes.toString("utf8");
  return bytes.toString("latin1").replace(/[\u0080-\u009F]/g, (char) => WINDOWS_1252.charAt(char.charCodeAt(0) - 0x80));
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
