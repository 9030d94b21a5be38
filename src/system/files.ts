import {
  closeSync,
  constants,
  fstatSync,
  lstatSync,
  openSync,
  readdirSync,
  readlinkSync,
  readSync,
  realpathSync,
} from "node:fs";
import { codeOf } from "./data.js";
import { decode } from "./encoding.js";
import type { FileInfo, Files } from "./file-view.js";
import { lazy } from "./lazy.js";
import { basename, dirname, isRoot, portable, resolve } from "./paths.js";

/** A regular file's bytes. Never waits on a pipe or device; throws what the system reports. */
export function readBytes(path: string, maxBytes: number, { fromEnd = false } = {}): Buffer {
  const fd = openSync(path, constants.O_RDONLY | (constants.O_NONBLOCK ?? 0));
  try {
    const stats = fstatSync(fd);
    if (!stats.isFile()) throw new Error("it is not a regular file");
    if (stats.size > maxBytes && !fromEnd) throw new Error(`it is larger than ${maxBytes} bytes`);
    const size = Math.min(stats.size, maxBytes);
    const bytes = Buffer.allocUnsafe(size);
    return bytes.subarray(0, readSync(fd, bytes, 0, size, stats.size - size));
  } finally {
    closeSync(fd);
  }
}

/** The hash of a file of any size, in bounded memory. `prefix` is hashed first. Throws what the system reports. */
export function hashFile(path: string, algorithm = "sha256", prefix = ""): string {
  const hash = lazy.crypto().createHash(algorithm).update(prefix);
  const fd = openSync(path, constants.O_RDONLY | (constants.O_NONBLOCK ?? 0));
  try {
    const chunk = Buffer.allocUnsafe(Math.min(fstatSync(fd).size + 1, 1 << 20));
    for (let size: number; (size = readSync(fd, chunk)) > 0;) hash.update(chunk.subarray(0, size));
    return hash.digest("hex");
  } finally {
    closeSync(fd);
  }
}

/** Stays the same when a file or folder is renamed, and differs for one that is made in its place. */
export function identityOf(path: string): string | undefined {
  const stats = info(path) && lstatSync(path, { bigint: true, throwIfNoEntry: false });
  return stats && `${stats.ino} ${stats.birthtimeNs}`;
}

function info(path: string): FileInfo | undefined {
  try {
    const stats = lstatSync(path, { throwIfNoEntry: false });
    if (!stats) return undefined;
    const kind = stats.isFile() ? "file" : stats.isDirectory() ? "folder" : stats.isSymbolicLink() ? "link" : "other";
    return { kind, size: stats.size, mode: stats.mode & 0o7777, modifiedMs: stats.mtimeMs, changedMs: stats.ctimeMs };
  } catch {
    return undefined;
  }
}

function real(path: string, hops = 0): string {
  try {
    if (info(path)) return portable(realpathSync.native(path));
  } catch (error) {
    // A link to a file that does not exist yet still says where a write would land.
    if (codeOf(error) === "ENOENT" && hops < 8 && info(path)?.kind === "link") {
      return real(resolve(real(dirname(path)), readlinkSync(path)), hops + 1);
    }
  }
  const parent = dirname(path);
  if (isRoot(path) || parent === path || path.length > 4096) return resolve("/", path);
  return resolve(real(parent, hops), basename(path));
}

export const realFiles: Files = {
  info,
  real: (path) => real(path),
  read(path, maxBytes = 1 << 20) {
    try {
      return decode(readBytes(path, maxBytes));
    } catch {
      return undefined;
    }
  },
  tail(path, maxBytes) {
    try {
      const bytes = readBytes(path, maxBytes, { fromEnd: true });
      return bytes.toString("utf8", bytes.length === maxBytes ? bytes.indexOf(10) + 1 : 0);
    } catch {
      return undefined;
    }
  },
  list(path) {
    try {
      return info(path) ? readdirSync(path).sort() : [];
    } catch {
      return [];
    }
  },
};

/** Reads a file that usually does not exist, without paying for an exception. */
export const readIfPresent = (files: Files, path: string, maxBytes?: number): string | undefined =>
  files.info(path) && files.read(path, maxBytes);
