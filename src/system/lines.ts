/** Reads a file of any size line by line, in bounded memory. */
import { closeSync, fstatSync, openSync, readSync } from "node:fs";
import { fingerprint } from "./text.js";

const CHUNK = 256 << 10;
const LONGEST_LINE = 64 << 20;
const NEWLINE = 10;

export interface RawLine {
  /** Valid until the next line is asked for. */
  bytes: Buffer;
  /** The offset after it. */
  end: number;
  /** False for a last line with no line break, which may still be being written. */
  isEnded: boolean;
}

/** A line past the size limit is given as a short text that is no JSON. `onRead` hears of each chunk's size. */
export function* readRawLines(path: string, from = 0, onRead?: (bytes: number) => void): Generator<RawLine> {
  const fd = openSync(path, "r");
  const chunk = Buffer.allocUnsafe(CHUNK);
  let held: Buffer[] = [];
  let heldBytes = 0;
  const finish = (last: Buffer): Buffer => {
    const line =
      heldBytes > LONGEST_LINE ? Buffer.from("(too long)") : held.length > 0 ? Buffer.concat([...held, last]) : last;
    [held, heldBytes] = [[], 0];
    return line;
  };
  try {
    let position = from;
    for (let size: number; (size = readSync(fd, chunk, 0, CHUNK, position)) > 0; position += size) {
      const data = chunk.subarray(0, size);
      let start = 0;
      for (let end = data.indexOf(NEWLINE); end >= 0; end = data.indexOf(NEWLINE, start)) {
        yield { bytes: finish(data.subarray(start, end)), end: position + end + 1, isEnded: true };
        start = end + 1;
      }
      heldBytes += size - start;
      if (heldBytes <= LONGEST_LINE && start < size) held.push(Buffer.from(data.subarray(start)));
      onRead?.(size);
    }
    if (heldBytes > 0) yield { bytes: finish(Buffer.alloc(0)), end: position, isEnded: false };
  } finally {
    closeSync(fd);
  }
}

export function* readLines(path: string, onRead?: (bytes: number) => void): Generator<string> {
  for (const { bytes } of readRawLines(path, 0, onRead)) yield bytes.toString();
}

/** Tells a file that has only grown from one that was written anew: its first bytes, and those before an offset. */
export function markAt(path: string, offset: number): string {
  const fd = openSync(path, "r");
  try {
    const [head, tail] = [0, Math.max(0, offset - 256)].map((position) => {
      const bytes = Buffer.alloc(Math.min(256, offset));
      return bytes.toString("latin1", 0, readSync(fd, bytes, 0, bytes.length, position));
    });
    return fingerprint(`${head}${tail}`);
  } finally {
    closeSync(fd);
  }
}

/** The lines before an offset, last first, each with the offset at which it starts. */
export function* readLinesBackwards(path: string, before = Infinity): Generator<{ line: string; offset: number }> {
  const fd = openSync(path, "r");
  try {
    let position = Math.min(before, fstatSync(fd).size);
    let held = Buffer.alloc(0);
    while (position > 0) {
      const chunk = Buffer.allocUnsafe(Math.min(CHUNK, position));
      position -= chunk.length;
      readSync(fd, chunk, 0, chunk.length, position);
      const data = Buffer.concat([chunk, held]);
      let end = data.length;
      for (
        let start = data.lastIndexOf(NEWLINE);
        start >= 0;
        start = start === 0 ? -1 : data.lastIndexOf(NEWLINE, start - 1)
      ) {
        if (end > start + 1) yield { line: data.toString("utf8", start + 1, end), offset: position + start + 1 };
        end = start;
      }
      held = data.subarray(0, end);
    }
    if (held.length > 0) yield { line: held.toString(), offset: 0 };
  } finally {
    closeSync(fd);
  }
}
