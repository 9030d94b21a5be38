/**
 * Loads a bundle with V8's compiled code from an earlier run. V8 checks a cache's version and flags but not its bytes, and
 * damaged code would crash it, so the file holds the code twice and is used only if the copies agree.
 */
import { readFileSync } from "node:fs";
import { wrap } from "node:module";
import { Script } from "node:vm";
import { BUILD_ID } from "./package.js";
import { bestEffort, writeAtomic } from "./store.js";

export interface Loaded<Exports> {
  exports: Exports;
  /** A cache holds only the code that has run so far, so it is renewed after the first work of each kind. */
  ran(kind: string): void;
}

function readCache(file: string): { kinds: string[]; code: Buffer } | undefined {
  const bytes = readFileSync(file);
  const start = bytes.indexOf("\n") + 1;
  const code = bytes.subarray(start, start + (bytes.length - start) / 2);
  const isWhole = code.length > 0 && code.equals(bytes.subarray(start + code.length));
  return isWhole ? { kinds: bytes.toString("utf8", 0, start - 1).split(","), code } : undefined;
}

/** All of a cache is read at each start, so a `use` that needs only a part of the code has one of its own. */
export function loadCached<Exports>(bundle: string, use = "all"): Loaded<Exports> {
  const { POLICY_HOME, HOME, USERPROFILE } = process.env;
  const home = process.platform === "win32" ? USERPROFILE : HOME;
  const dataDir = POLICY_HOME || (home && `${home}/.policy`);
  const file = dataDir && `${dataDir}/cache/${bundle}-${use}-${BUILD_ID}-${process.version}-${process.arch}.v8`;
  const cache = file ? bestEffort(() => readCache(file)) : undefined;
  const filename = `${__dirname}/${bundle}.cjs`;
  const script = new Script(wrap(readFileSync(filename, "utf8")), { filename, cachedData: cache?.code });
  const kinds = cache && !script.cachedDataRejected ? cache.kinds : [];
  const module = { exports: {} };
  (script.runInThisContext() as (...args: unknown[]) => void)(module.exports, require, module, filename, __dirname);
  return {
    exports: module.exports as Exports,
    ran(kind) {
      if (!file || kinds.includes(kind)) return;
      const code = script.createCachedData();
      bestEffort(() => writeAtomic(file, Buffer.concat([Buffer.from(`${[...kinds, kind].join()}\n`), code, code])));
    },
  };
}
