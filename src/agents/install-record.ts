/** What our own command last wrote to a settings file, and what was there before we first did. */
import type { World } from "../services/world.js";
import { asRecord, tryJson } from "../system/data.js";
import { readIfPresent } from "../system/files.js";
import { writeAtomic } from "../system/store.js";
import { fingerprint } from "../system/text.js";

export interface InstallRecord {
  version: 1;
  path: string;
  time: number;
  written: string;
  /** The text before the install; null if there was no file. Absent once others have changed the file in between. */
  original?: string | null;
  /** The folders that were made for the file, innermost first. */
  madeFolders?: string[];
}

const recordPath = (world: World, path: string): string =>
  `${world.dataDir}/installs/${fingerprint(world.files.real(path))}.json`;

export function readRecord(world: World, path: string): InstallRecord | undefined {
  const record = asRecord(tryJson(readIfPresent(world.files, recordPath(world, path), 32 << 20)));
  return record.version === 1 && typeof record.written === "string" ? (record as unknown as InstallRecord) : undefined;
}

export function writeRecord(
  world: World,
  path: string,
  facts: Pick<InstallRecord, "written" | "original" | "madeFolders">,
): void {
  const record: InstallRecord = { version: 1, path, time: world.now(), ...facts };
  writeAtomic(recordPath(world, path), JSON.stringify(record));
}
