/** A settings file's bytes as text and back, with every byte that is not ours kept. */
import { isUtf8 } from "node:buffer";
import { decode, detectEncoding, encodeLike } from "../system/encoding.js";
import { unicodeEscape } from "../system/text.js";

/** In a file in an old code page, each byte past ASCII stands as a private-use character, counted from here. */
const RAW = 0xf700;

const isLegacy = (bytes: Buffer): boolean => detectEncoding(bytes) === "utf8" && !isUtf8(bytes);

/** Of the kinds of UTF-16, Claude Code reads only the one that Windows writes: little-endian, with its mark. */
export const clientCanRead = (bytes: Buffer): boolean =>
  !detectEncoding(bytes).startsWith("utf16") || (bytes[0] === 0xff && bytes[1] === 0xfe);

export function decodeSettings(bytes: Buffer): string {
  if (!isLegacy(bytes)) return decode(bytes);
  return bytes.toString("latin1").replace(/[\x80-\xff]/g, (char) => String.fromCharCode(RAW + char.charCodeAt(0)));
}

export function encodeSettings(before: Buffer | undefined, text: string): Buffer {
  if (!before || !isLegacy(before)) return encodeLike(before ?? Buffer.alloc(0), text);
  const escaped = text.replace(/[\u0080-\uffff]/g, (char) => {
    const code = char.charCodeAt(0);
    return code >> 8 === RAW >> 8 ? String.fromCharCode(code - RAW) : unicodeEscape(char);
  });
  return Buffer.from(escaped, "latin1");
}
