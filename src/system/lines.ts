/** Reads a file of any size line by line, in bounded memory. */
import { closeSync, fstatSync, openSync, readSync } from "node:fs";

const CHUNK = 256 << 10;
const LONGEST_LINE = 64 << 20;
const NEWLINE = 10;

/** A line past the size limit is given as a short text that is no JSON. `onRead` hears of each chunk's size. */
export function* readLines(path: string, onRead?: (bytes: number) => void): Generator<string> {
  const fd = openSync(path, "r");
  const chunk = Buffer.allocUnsafe(CHUNK);
  let held: Buffer[] = [];
  let heldBytes = 0;
  const finish = (last: Buffer): string => {
    const line =
      heldBytes > LONGEST_LINE ? "(too long)" : (held.length > 0 ? Buffer.concat([...held, last]) : last).toString();
    [held, heldBytes] = [[], 0];
    return line;
  };
  try {
    for (let size = readSync(fd, chunk); size > 0; size = readSync(fd, chunk)) {
      const data = chunk.subarray(0, size);
      let start = 0;
      for (let end = data.indexOf(NEWLINE); end >= 0; end = data.indexOf(NEWLINE, start)) {
        yield finish(data.subarray(start, end));
        start = end + 1;
      }
      heldBytes += size - start;
      if (heldBytes <= LONGEST_LINE && start < size) held.push(Buffer.from(data.subarray(start)));
      onRead?.(size);
    }
    if (heldBytes > 0) yield finish(Buffer.alloc(0));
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
