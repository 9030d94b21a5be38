/**
 * Loads a bundle with V8's compiled code from an earlier run. V8 checks a cache's version and flags but not its bytes, and
 * damaged code would crash it, so the file holds the code twice and is used only if the halves agree.
 */
import { mkdirSync, readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { Script } from "node:vm";
import { BUILD_ID } from "./package.js";

/** The cache holds what has run so far, so it is written again after the first call of each of these kinds. */
const KINDS = ["PreToolUse", "PostToolUse"];

function cacheFile(name: string): string | undefined {
  const { POLICY_HOME, HOME, USERPROFILE } = process.env;
  const home = process.platform === "win32" ? USERPROFILE : HOME;
  const dataDir = POLICY_HOME || (home && `${home}/.policy`);
  return dataDir && `${dataDir}/cache/${name}-${BUILD_ID}-${process.version}-${process.arch}.v8`;
}

function readCache(file: string | undefined): { code: Buffer; seen: number } | undefined {
  try {
    const bytes = readFileSync(file ?? "");
    const half = (bytes.length - 8) / 2;
    const code = bytes.subarray(8, 8 + half);
    return half > 64 && code.equals(bytes.subarray(8 + half)) ? { code, seen: bytes[0] ?? 0 } : undefined;
  } catch {
    return undefined;
  }
}

export function loadCached<Exports>(name: string): { exports: Exports; saveCache(): void } {
  const path = `${__dirname}/${name}`;
  const file = cacheFile(name);
  const cache = readCache(file);
  const script = new Script(`(function (module, require, __dirname) {${readFileSync(path, "latin1")}\n})`, {
    filename: path,
    cachedData: cache?.code,
  });
  const module = { exports: {} as Exports };
  (script.runInThisContext() as (...args: unknown[]) => void)(module, require, __dirname);
  const seen = cache && !script.cachedDataRejected ? cache.seen : 0;
  const kind = 1 | (2 << KINDS.findIndex((event) => process.argv.includes(event)));

  function saveCache(): void {
    if (!file || (seen & kind) === kind) return;
    const temp = `${file}.${process.pid}.tmp`;
    try {
      const code = script.createCachedData();
      mkdirSync(file.slice(0, file.lastIndexOf("/")), { recursive: true, mode: 0o700 });
      writeFileSync(temp, Buffer.concat([Buffer.alloc(8, seen | kind), code, code]), { mode: 0o600 });
      renameSync(temp, file);
    } catch {
      try {
        rmSync(temp, { force: true });
      } catch {
        // A cache that cannot be written only costs time.
      }
    }
  }
  return { exports: module.exports, saveCache };
}
