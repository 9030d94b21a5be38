/**
 * Loads a bundle with V8's compiled code from an earlier run. V8 checks a cache's version and flags but not its bytes, and
 * damaged code would crash it, so the file holds the code twice and is used only if the copies agree.
 * Touching fresh memory is most of what a start costs, so one buffer serves for the source and then for the code.
 */
import { closeSync, mkdirSync, openSync, readSync, renameSync, unlinkSync, writeFileSync } from "node:fs";
import { Script } from "node:vm";
import { BUILD_ID } from "./package.js";

const LARGEST = 4 << 20;
const SLICE = 32 << 10;
/** The length of the code, then the kinds of work that it covers, one bit each. */
const HEADER = 8;

export interface Loaded<Exports> {
  exports: Exports;
  /** A cache holds only what has run so far. Whether it lacks any of these kinds of work. */
  lacks(kinds: number): boolean;
  save(kinds: number): void;
}

function withFile<T>(path: string, use: (fd: number) => T): T {
  const fd = openSync(path, "r");
  try {
    return use(fd);
  } finally {
    closeSync(fd);
  }
}

function readCache(fd: number, buffer: Buffer): { code: Buffer; kinds: number } | undefined {
  readSync(fd, buffer, 0, HEADER, 0);
  const [length, kinds] = [buffer.readUInt32LE(0), buffer.readUInt32LE(4)];
  if (length === 0 || length + SLICE > LARGEST || readSync(fd, buffer, 0, length, HEADER) !== length) return undefined;
  for (let at = 0; at < length; at += SLICE) {
    const size = readSync(fd, buffer, length, SLICE, HEADER + length + at);
    if (buffer.compare(buffer, length, length + size, at, Math.min(at + SLICE, length)) !== 0) return undefined;
  }
  return { code: buffer.subarray(0, length), kinds };
}

function writeCache(file: string, code: Buffer, kinds: number): void {
  const temp = `${file}.${process.pid}.tmp`;
  const header = Buffer.from(Uint32Array.of(code.length, kinds).buffer);
  mkdirSync(file.slice(0, file.lastIndexOf("/")), { recursive: true, mode: 0o700 });
  try {
    writeFileSync(temp, Buffer.concat([header, code, code]), { mode: 0o600 });
    renameSync(temp, file);
  } catch {
    unlinkSync(temp);
  }
}

/** A cache that cannot be read or written only costs time. */
function attempt<T>(action: () => T): T | undefined {
  try {
    return action();
  } catch {
    return undefined;
  }
}

/** The bundle must be ASCII, and one function expression of `module`, `require` and `__dirname`. */
export function loadCached<Exports>(name: string): Loaded<Exports> {
  const { POLICY_HOME, HOME, USERPROFILE } = process.env;
  const home = process.platform === "win32" ? USERPROFILE : HOME;
  const dataDir = POLICY_HOME || (home && `${home}/.policy`);
  const file = dataDir && `${dataDir}/cache/${name}-${BUILD_ID}-${process.version}-${process.arch}.v8`;
  const filename = `${__dirname}/${name}.cjs`;
  const buffer = Buffer.allocUnsafeSlow(LARGEST);
  const source = withFile(filename, (fd) => buffer.toString("latin1", 0, readSync(fd, buffer, 0, LARGEST, 0)));
  const cache = file ? attempt(() => withFile(file, (fd) => readCache(fd, buffer))) : undefined;
  const script = new Script(source, { filename, cachedData: cache?.code });
  const module = { exports: {} as Exports };
  (script.runInThisContext() as (...args: unknown[]) => void)(module, require, __dirname);
  const covered = cache && !script.cachedDataRejected ? cache.kinds : 0;
  return {
    exports: module.exports,
    lacks: (kinds) => Boolean(file) && (covered & kinds) !== kinds,
    save: (kinds) => attempt(() => writeCache(file ?? "", script.createCachedData(), covered | kinds)),
  };
}
