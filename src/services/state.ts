import { accessSync, constants, rmSync } from "node:fs";
import { asRecord, codeOf, tryJson } from "../system/data.js";
import { readIfPresent, realFiles } from "../system/files.js";
import { appendLine, bestEffort, DAY_MS, removeOlderThan, withLock, writeAtomic } from "../system/store.js";
import { fingerprint } from "../system/text.js";

/** JSON values that last for one conversation. A write that fails is dropped: it never changes a verdict. */
export interface State {
  get<T>(key: string): T | undefined;
  set(key: string, value: unknown): void;
  /** Reads, changes and writes as one step, so that parallel hooks lose nothing. */
  update<T>(key: string, change: (current: T | undefined) => T): T;
  /** True the first time that it is called with this key. */
  first(key: string): boolean;
  /** Adds to a list, with no lock. */
  append(key: string, item: unknown): void;
  /** The list, or as much of its end as fits in `maxBytes`. */
  items<T>(key: string, maxBytes?: number): T[];
}

const KEPT_MS = 7 * DAY_MS;
const MAX_BYTES = 64 << 20;

/** A text as a file's name. */
export const safeName = (text: string): string =>
  /^[\w-]{1,80}$/.test(text) ? text : `${text.replace(/\W+/g, "-").slice(0, 40)}-${fingerprint(text)}`;

const sessionFolder = (dataDir: string, sessionId: string): string => `${dataDir}/sessions/${safeName(sessionId)}`;

export function diskState(dataDir: string, sessionId: string): State {
  const file = (key: string): string => `${sessionFolder(dataDir, sessionId)}/${safeName(key)}.json`;
  const unwrap = <T>(text: string | undefined): T | undefined => asRecord(tryJson(text)).value as T | undefined;
  const wrap = (value: unknown): string => JSON.stringify({ version: 1, value });
  const get = <T>(key: string): T | undefined => unwrap(readIfPresent(realFiles, file(key), MAX_BYTES));
  const set = (key: string, value: unknown): void => bestEffort(() => writeAtomic(file(key), wrap(value)));

  function update<T>(key: string, change: (current: T | undefined) => T): T {
    const step = (): { value: T } => {
      const value = change(get<T>(key));
      set(key, value);
      return { value };
    };
    return (bestEffort(() => withLock(file(key), step)) ?? step()).value;
  }

  return {
    get,
    set,
    update,
    first(key) {
      if (realFiles.info(file(key))) return false;
      try {
        writeAtomic(file(key), wrap(true), { exclusive: true });
        return true;
      } catch {
        return !realFiles.info(file(key));
      }
    },
    append: (key, item) => void bestEffort(() => appendLine(`${file(key)}l`, wrap(item))),
    items: <T>(key: string, maxBytes = MAX_BYTES) =>
      (realFiles.tail(`${file(key)}l`, maxBytes) ?? "")
        .split("\n")
        .flatMap((line) => unwrap<T>(line || undefined) ?? []),
  };
}

export function memoryState(): State {
  const values = new Map<string, unknown>();
  const lists = new Map<string, unknown[]>();
  return {
    get: <T>(key: string) => values.get(key) as T | undefined,
    set: (key, value) => void values.set(key, value),
    update<T>(key: string, change: (current: T | undefined) => T) {
      const value = change(values.get(key) as T | undefined);
      values.set(key, value);
      return value;
    },
    first: (key) => !values.has(key) && Boolean(values.set(key, true)),
    append: (key, item) => void (lists.get(key)?.push(item) ?? lists.set(key, [item])),
    items: <T>(key: string) => [...(lists.get(key) ?? [])] as T[],
  };
}

export function endSession(dataDir: string, sessionId: string): void {
  rmSync(sessionFolder(dataDir, sessionId), { recursive: true, force: true });
}

/** What such a conversation has stored may be out of date. */
export function isStateReadOnly(dataDir: string, sessionId: string): boolean {
  try {
    accessSync(sessionFolder(dataDir, sessionId), constants.W_OK);
    return false;
  } catch (error) {
    return codeOf(error) !== "ENOENT";
  }
}

/** It needs no room on the disk. */
export function forgetState(dataDir: string, sessionId: string, keys: readonly string[]): void {
  for (const key of keys) rmSync(`${sessionFolder(dataDir, sessionId)}/${safeName(key)}.json`, { force: true });
}

/** Removes the state of conversations that never said goodbye. */
export const sweepSessions = (dataDir: string, now: number): void =>
  removeOlderThan(`${dataDir}/sessions`, now - KEPT_MS);

/** True the first time that it is asked on this machine, for what the user should hear only once. */
export function isFirstEver({ dataDir, dryRun }: { dataDir: string; dryRun: boolean }, key: string): boolean {
  const path = `${dataDir}/told/${safeName(key)}`;
  return (
    !dryRun && !realFiles.info(path) && bestEffort(() => (writeAtomic(path, "", { exclusive: true }), true)) === true
  );
}
