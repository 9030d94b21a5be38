/** Values worked out from files, kept until those change. A stale or damaged cache only costs time. */
import { asRecord, tryJson } from "./data.js";
import type { FileInfo, Files } from "./file-view.js";
import { readIfPresent } from "./files.js";
import { BUILD_ID } from "./package.js";
import { bestEffort, writeAtomic } from "./store.js";
import { fingerprint } from "./text.js";

interface Home {
  files: Files;
  dataDir: string;
  dryRun: boolean;
}

/** Differs whenever the file's content may. */
export function stampOf(files: Files, path: string): string {
  const own = files.info(path);
  const info = own?.kind === "link" ? files.info(files.real(path)) : own;
  if (!info) return "absent";
  return isYoung(info) ? String(Math.random()) : `${info.size} ${info.changedMs}`;
}

/** How far a file's change time can lag behind the clock. Whole seconds betray a file system that keeps no finer ones. */
export const tickOf = (changedMs: number): number => (changedMs % 1000 === 0 ? 2000 : 20);

/** It could change again within the tick of the clock that stamped it. */
export const isYoung = ({ changedMs }: FileInfo): boolean => Math.abs(Date.now() - changedMs) < tickOf(changedMs);

const cachePath = ({ dataDir }: Home, name: string): string => `${dataDir}/cache/${fingerprint(BUILD_ID + name)}.jsonl`;

/** The file holds its line twice, since comparing the copies is far quicker than a checksum. */
export function readCached<T>(home: Home, name: string): T | undefined {
  const [line, copy] = readIfPresent(home.files, cachePath(home, name), 32 << 20)?.split("\n") ?? [];
  const stored = asRecord(line === copy && tryJson(line));
  return stored.name === name ? (stored.value as T) : undefined;
}

export function writeCached(home: Home, name: string, value: unknown): void {
  const line = JSON.stringify({ version: 1, name, value });
  if (!home.dryRun) bestEffort(() => writeAtomic(cachePath(home, name), `${line}\n${line}\n`));
}
