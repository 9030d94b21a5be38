/** Adds our part to a file of an agent's, or takes it out, and leaves every other byte as it was. */

import { rmdirSync, rmSync } from "node:fs";
import type { World } from "../services/world.js";
import { messageOf, UserError } from "../system/data.js";
import { readBytes } from "../system/files.js";
import { ancestors, basename, dirname, join } from "../system/paths.js";
import { bestEffort, withLock, writeAtomic, writeInPlace } from "../system/store.js";
import { readRecord, writeRecord } from "./install-record.js";
import type { InstallScope } from "./scopes.js";
import { decodeSettings, encodeSettings } from "./settings-text.js";

const KEPT_BACKUPS = 20;

export interface Edit {
  /** Undefined when there is no file. */
  bytes: Buffer | undefined;
  text: string;
  /** Nothing needs to change. */
  isCurrent: boolean;
  /** The text without our part. */
  stripped: string;
  /** Puts our part into such a text. Without it, we are removed. */
  add?(original: string): string;
}

export interface Edited {
  changed: boolean;
  backup?: string;
}

export function readAgentFile(world: World, path: string): Pick<Edit, "bytes" | "text"> {
  try {
    const bytes = world.files.info(world.files.real(path)) && readBytes(path, 16 << 20);
    return { bytes, text: bytes ? decodeSettings(bytes) : "" };
  } catch (error) {
    throw new UserError(`Cannot read ${path}: ${messageOf(error)}.`);
  }
}

function backUp(world: World, path: string, bytes: Buffer): string {
  const folder = join(world.dataDir, "backups");
  const backup = join(folder, `${new Date(world.now()).toISOString().replace(/[:.]/g, "-")}-${basename(path)}`);
  writeAtomic(backup, bytes, { durable: true });
  for (const name of world.files.list(folder).slice(0, -KEPT_BACKUPS)) rmSync(join(folder, name), { force: true });
  return backup;
}

export function editOurPart(world: World, path: string, scope: InstallScope, plan: () => Edit): Edited {
  return withLock(join(world.dataDir, "installs/settings"), () => {
    const { bytes, text, isCurrent, stripped, add } = plan();
    if (isCurrent) return { changed: false };
    // Splicing cannot know whether an empty list or the file itself was there before us. The record does.
    const record = readRecord(world, path);
    const holdsOurs = stripped.trim() !== text.trim();
    const isUntouched = record?.written === text && record.original !== undefined;
    const original = !holdsOurs ? (bytes ? text : null) : isUntouched ? (record.original ?? null) : stripped || null;
    const next = add ? add(original ?? "") : original;
    const backup = bytes && backUp(world, path, bytes);
    const madeFolders = bytes
      ? record?.madeFolders
      : ancestors(dirname(path)).filter((folder) => !world.files.info(folder));
    writeRecord(world, path, { written: next ?? "", original, madeFolders });
    if (next === null) rmSync(world.files.real(path), { force: true });
    else writeInPlace(path, encodeSettings(bytes, next), scope === "project" ? 0o644 : 0o600);
    for (const folder of (next === null && madeFolders) || []) bestEffort(() => rmdirSync(folder));
    return { changed: true, backup };
  });
}
