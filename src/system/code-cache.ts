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

interface Part {
  file: string | undefined;
  script: Script;
  module: { exports: unknown };
  covered: number;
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

function cacheFile(name: string): string | undefined {
  const { POLICY_HOME, HOME, USERPROFILE } = process.env;
  const home = process.platform === "win32" ? USERPROFILE : HOME;
  const dataDir = POLICY_HOME || (home && `${home}/.policy`);
  return dataDir && `${dataDir}/cache/${name}-${BUILD_ID}-${process.version}-${process.arch}.v8`;
}

/** The bundle, and the libraries that it requires from beside it, must be ASCII and evaluate to their module function. */
export function loadCached<Exports>(bundle: string): Loaded<Exports> {
  const buffer = Buffer.allocUnsafeSlow(LARGEST);
  const parts = new Map<string, Part>();

  function load(name: string): unknown {
    const file = cacheFile(name);
    const filename = `${__dirname}/${name}.cjs`;
    const source = withFile(filename, (fd) => buffer.toString("latin1", 0, readSync(fd, buffer, 0, LARGEST, 0)));
    const cache = file ? attempt(() => withFile(file, (fd) => readCache(fd, buffer))) : undefined;
    const script = new Script(source, { filename, cachedData: cache?.code });
    const module = { exports: {} };
    parts.set(name, { file, script, module, covered: cache && !script.cachedDataRejected ? cache.kinds : 0 });
    (script.runInThisContext() as (...args: unknown[]) => void)(module, module.exports, requireCached, __dirname);
    return module.exports;
  }

  function requireCached(id: string): unknown {
    const name = id.slice("./".length, -".cjs".length);
    // eslint-disable-next-line @typescript-eslint/no-require-imports -- this stands in for `require`
    return id.startsWith("./") ? (parts.get(name)?.module.exports ?? load(name)) : require(id);
  }

  const lacking = (kinds: number): Part[] =>
    [...parts.values()].filter(({ file, covered }) => file && (covered & kinds) !== kinds);
  return {
    exports: load(bundle) as Exports,
    lacks: (kinds) => lacking(kinds).length > 0,
    save(kinds) {
      for (const { file = "", script, covered } of lacking(kinds))
        attempt(() => writeCache(file, script.createCachedData(), covered | kinds));
    },
  };
}
