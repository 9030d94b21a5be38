import { closeSync, fstatSync, openSync, readSync } from "node:fs";
import { join } from "../../system/paths.js";
import { bestEffort } from "../../system/store.js";
import type { World } from "../../services/world.js";
import { activityFolder, type Entry, isLogFile } from "./entry.js";
import { entryOfLine } from "./read.js";

/** Returns a function that gives the entries written since it was last called. */
export function followLog({ files, dataDir }: World): () => Entry[] {
  const folder = activityFolder(dataDir);
  // By inode, since a file is renamed when it is full.
  let offsets = new Map<number, number>();

  function poll(skip: boolean): Entry[] {
    const next = new Map<number, number>();
    const texts = files
      .list(folder)
      .filter(isLogFile)
      .map((name) =>
        bestEffort(() => {
          const fd = openSync(join(folder, name), "r");
          try {
            const { ino, size } = fstatSync(fd);
            const known = next.get(ino) ?? offsets.get(ino) ?? 0;
            const start = skip ? size : known > size ? 0 : known;
            const bytes = Buffer.alloc(size - start);
            const whole = bytes.subarray(
              0,
              bytes.subarray(0, readSync(fd, bytes, 0, bytes.length, start)).lastIndexOf(10) + 1,
            );
            next.set(ino, start + whole.length);
            return whole.toString();
          } finally {
            closeSync(fd);
          }
        }),
      );
    offsets = texts.includes(undefined) ? new Map([...offsets, ...next]) : next;
    return texts
      .join("")
      .split("\n")
      .flatMap((line) => (line && entryOfLine(line)) || []);
  }

  poll(true);
  return () => poll(false);
}
