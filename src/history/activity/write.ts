import { renameSync, rmSync } from "node:fs";
import type { Retention } from "../../engine/setup.js";
import type { World } from "../../services/world.js";
import { join } from "../../system/paths.js";
import { appendLine, bestEffort, DAY_MS } from "../../system/store.js";
import { activityFolder, type Entry, isLogFile } from "./entry.js";

const LARGEST_PART = 8 << 20;

/** Removes the files that are too old, then the oldest until the rest fit. */
export function pruneLog({ files, dataDir, now }: World, { days, maxMb }: Retention): void {
  const folder = activityFolder(dataDir);
  const firstDay = new Date(Math.max(0, now() - days * DAY_MS)).toISOString().slice(0, 10);
  let room = maxMb * 2 ** 20;
  for (const [index, name] of files.list(folder).filter(isLogFile).reverse().entries()) {
    room -= files.info(join(folder, name))?.size ?? 0;
    if (name < firstDay || (room < 0 && index > 0)) rmSync(join(folder, name), { force: true });
  }
}

/** Never throws: a log that cannot be written changes no verdict. Returns whether it was. */
export function appendEntry(world: World, entry: Omit<Entry, "v" | "time">, retention?: Retention): boolean {
  const time = new Date(world.now()).toISOString();
  const day = join(activityFolder(world.dataDir), time.slice(0, 10));
  const line = JSON.stringify({ v: 1, time, ...entry });
  const size = bestEffort(() => appendLine(`${day}.jsonl`, line));
  if (size === undefined || !retention) return size !== undefined;
  const isFull = size > Math.min(LARGEST_PART, (retention.maxMb * 2 ** 20) / 4);
  // A writer that still holds the file open appends to it under its new name, so no line is lost.
  if (isFull)
    bestEffort(() => renameSync(`${day}.jsonl`, `${day}-${world.now()}${String(process.pid).padStart(8, "0")}.jsonl`));
  if (isFull || size <= Buffer.byteLength(line) + 1) bestEffort(() => pruneLog(world, retention));
  return true;
}
