/** SQLite files that several processes share. The WebAssembly build needs no compiler, but has no locks that outlast a kill. */

import { rmSync } from "node:fs";
import type { Database } from "node-sqlite3-wasm";
import { messageOf } from "../../system/data.js";
import { takeLock } from "../../system/exec.js";
import { realFiles } from "../../system/files.js";
import { lazy } from "../../system/lazy.js";
import { bestEffort, writeAtomic } from "../../system/store.js";

export type { Database };

const isDamage = (error: unknown): boolean =>
  /malformed|not a database|corrupt|no such (?:table|column)|vtable|unsupported file format|disk I\/O/i.test(
    messageOf(error),
  );

/** Thrown after a damaged file was removed, so that the caller fills it again. */
export class Rebuild extends Error {}

/** Runs `work` alone and in one transaction, on a file that has the `schema`. */
export function withDatabase<T>(path: string, schema: string, work: (db: Database) => T): T {
  const discard = (): void => [path, `${path}-journal`].forEach((file) => rmSync(file, { force: true }));
  const release = takeLock(`${path}.owner`);
  let db: Database | undefined;
  try {
    // What a killed writer left.
    rmSync(`${path}.lock`, { recursive: true, force: true });
    if (realFiles.info(`${path}-journal`)) discard();
    const isNew = !realFiles.info(path)?.size;
    if (isNew) writeAtomic(path, "");
    db = new (lazy.sqlite().Database)(path);
    db.exec(`PRAGMA synchronous = OFF; PRAGMA cache_size = -16000; BEGIN; ${isNew ? schema : ""}`);
    const result = work(db);
    db.exec("COMMIT");
    return result;
  } catch (error) {
    if (!isDamage(error)) throw error;
    discard();
    throw new Rebuild(messageOf(error));
  } finally {
    bestEffort(() => db?.close());
    release();
  }
}
