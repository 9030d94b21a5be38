/** Writing files of ours: private, atomic, and safe under parallel hooks. */
import {
  closeSync,
  fchmodSync,
  fstatSync,
  fsyncSync,
  linkSync,
  mkdirSync,
  openSync,
  renameSync,
  rmdirSync,
  rmSync,
  writeFileSync,
  writeSync,
} from "node:fs";
import { codeOf } from "./data.js";
import { realFiles } from "./files.js";
import { basename, dirname, join } from "./paths.js";

export const makeFolder = (path: string): void => void mkdirSync(path, { recursive: true });
export const makePrivateFolder = (path: string): void => void mkdirSync(path, { recursive: true, mode: 0o700 });

/** Beside the path. The name is cut, so that a file whose own name is as long as can be gets one too. */
export const tempName = (path: string): string =>
  `${join(dirname(path), basename(path).slice(0, 40))}.${process.pid}-${Math.random().toString(36).slice(2, 8)}.tmp`;

/** Makes the folder if it is missing. */
export function openCreating(path: string, flags: string): number {
  try {
    return openSync(path, flags, 0o600);
  } catch (error) {
    if (codeOf(error) !== "ENOENT") throw error;
    makePrivateFolder(dirname(path));
    return openSync(path, flags, 0o600);
  }
}

interface WriteOptions {
  mode?: number;
  /** Flush to disk first: for what a power cut must not lose. */
  durable?: boolean;
  /** Fail with EEXIST instead of replacing a file. */
  exclusive?: boolean;
}

/** Readers see the old content or the new, never a part. */
export function writeAtomic(path: string, content: string | Uint8Array, options: WriteOptions = {}): void {
  const temp = tempName(path);
  const fd = openCreating(temp, "wx");
  try {
    try {
      writeFileSync(fd, content);
      if (options.mode !== undefined) fchmodSync(fd, options.mode);
      if (options.durable) fsyncSync(fd);
    } finally {
      closeSync(fd);
    }
    if (!options.exclusive) return renameSync(temp, path);
    linkSync(temp, path);
  } finally {
    if (realFiles.info(temp)) rmSync(temp, { force: true });
  }
}

/** Returns once a file's content is on the disk. */
export function flush(path: string): void {
  const fd = openSync(path, "r+");
  try {
    fsyncSync(fd);
  } finally {
    closeSync(fd);
  }
}

/** Replaces a user's file through any symlink, keeping its mode. */
export function writeInPlace(path: string, content: string | Uint8Array, modeIfNew: number): void {
  const target = realFiles.real(path);
  mkdirSync(dirname(target), { recursive: true });
  writeAtomic(target, content, { mode: realFiles.info(target)?.mode ?? modeIfNew, durable: true });
}

/** One write in append mode, which parallel writers cannot interleave. Returns the file's new size. */
export function appendLine(path: string, line: string): number {
  const fd = openCreating(path, "a");
  try {
    writeFileSync(fd, `${line}\n`);
    return fstatSync(fd).size;
  } finally {
    closeSync(fd);
  }
}

export const sleepSync = (ms: number): void => void Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, ms);

/** Straight to the descriptor: `process.stdout` costs start-up time, and may not be flushed at exit. */
export function writeAll(fd: number, content: string | Uint8Array): void {
  const bytes = Buffer.from(content);
  for (let written = 0; written < bytes.length;) {
    try {
      written += writeSync(fd, bytes, written);
    } catch (error) {
      if (codeOf(error) !== "EAGAIN") return;
      sleepSync(1);
    }
  }
}

const STALE_LOCK_MS = 3000;

/** Runs a short read-and-write of `path` alone. A lock left by a killed process is taken over. */
export function withLock<T>(path: string, action: () => T): T {
  const lock = `${path}.lock`;
  makePrivateFolder(dirname(path));
  for (;;) {
    try {
      mkdirSync(lock);
      break;
    } catch (error) {
      if (codeOf(error) !== "EEXIST") throw error;
      const age = Date.now() - (realFiles.info(lock)?.modifiedMs ?? Date.now());
      if (Math.abs(age) > STALE_LOCK_MS) rmSync(lock, { recursive: true, force: true });
      else sleepSync(2);
    }
  }
  try {
    return action();
  } finally {
    bestEffort(() => rmdirSync(lock));
  }
}

/** For writes that a full disk or a read-only home must not turn into a different verdict. */
export function bestEffort<T>(action: () => T): T | undefined {
  try {
    return action();
  } catch {
    return undefined;
  }
}

/** Removes the entries of a folder that were last changed before a time. */
export function removeOlderThan(folder: string, cutoffMs: number, kept?: string): void {
  for (const name of realFiles.list(folder).filter((entry) => entry !== kept)) {
    const path = join(folder, name);
    if ((realFiles.info(path)?.modifiedMs ?? Infinity) < cutoffMs) rmSync(path, { recursive: true, force: true });
  }
}

export const DAY_MS = 86_400_000;
