/** From a word to the paths that it names. */
import { escapeGlob, globMatcher, unescapeGlob } from "../system/globs.js";
import { basename, dirname, isAbsolute, join, portable, resolve } from "../system/paths.js";
import { type Extent, isKnown, type Target, UNKNOWN } from "./model.js";
import type { Trace } from "./trace.js";
import type { Value } from "./values.js";

const MOST_MATCHES = 2000;
const WILDCARD = /(?:^|[^\\])[*?[]/;
const EVERYTHING = /^(?:\*+|\*\.\*|\.\[[!^]\.\]\*|\.\?\?\*)$/;

/** The word joined to the folder, with `..` still in it; it starts with `UNKNOWN` if its anchor is not known. */
function anchor(trace: Trace, cwd: string, text: string): string {
  const path = portable(text, trace.world.platform);
  return isAbsolute(path) || path.startsWith(UNKNOWN) ? path : join(cwd, path);
}

export function absolute(trace: Trace, cwd: string, text: string): string {
  const path = anchor(trace, cwd, text);
  if (!isAbsolute(path)) return path;
  // `..` would cancel an unknown part that may be any number of folders deep.
  return !isKnown(path) && path.includes("..", path.indexOf(UNKNOWN)) ? UNKNOWN : resolve("/", path);
}

/** Splits a pattern into the folder that is spelled out and the names below it. */
function splitPattern(trace: Trace, cwd: string, glob: string): { folder: string; named: string; names: string[] } {
  const names = glob.split("/");
  const first = Math.max(
    0,
    names.findIndex((name) => WILDCARD.test(name)),
  );
  const text = unescapeGlob(names.slice(0, first).join("/")) || (glob.startsWith("/") ? "/" : ".");
  const { path: folder, named } = locate(trace, cwd, { text, origins: [] });
  return { folder, named, names: names.slice(first).filter(Boolean) };
}

/** `follow: false` is for programs that act on a link itself, as `rm` does unless the word ends in a slash. */
export function locate(trace: Trace, cwd: string, word: Value, follow = true): Target {
  if (word.glob !== undefined && WILDCARD.test(word.glob)) {
    const { folder, named, names } = splitPattern(trace, cwd, word.glob);
    const rest = names.join("/");
    return {
      path: join(folder, unescapeGlob(rest)),
      named: join(named, unescapeGlob(rest)),
      glob: join(escapeGlob(folder), rest),
    };
  }
  const named = absolute(trace, cwd, word.text);
  if (!isAbsolute(named) || /^\/(?:dev|proc)\//.test(named)) return { path: named, named };
  if (!isKnown(named)) {
    const cut = named.lastIndexOf("/", named.indexOf(UNKNOWN));
    return { path: join(trace.real(named.slice(0, cut) || "/"), named.slice(cut + 1)), named };
  }
  const raw = anchor(trace, cwd, word.text);
  if (follow || /(?:^|\/)\.{0,2}$/.test(raw)) return { path: trace.real(raw.includes("..") ? raw : named), named };
  return { path: join(trace.real(dirname(raw)), basename(raw)), named };
}

/** The target and, for a glob, what matches it on disk. `**` is left as a pattern: it could be a whole disk. */
export function locateAll(trace: Trace, cwd: string, word: Value): Target[] {
  const target = locate(trace, cwd, word);
  if (word.glob === undefined || target.glob === undefined || target.glob.includes("**") || !isKnown(target.path))
    return [target];
  const { folder, names } = splitPattern(trace, cwd, word.glob);
  let paths = [folder];
  let visited = 0;
  for (const name of names) {
    const matches = globMatcher(name, { dot: false });
    paths = paths.flatMap((parent) => {
      if (name === ".." || name === ".") return [resolve(parent, name)];
      const entries = visited > MOST_MATCHES * 10 ? [] : trace.world.files.list(parent);
      visited += entries.length + 20;
      return entries.filter(matches).map((entry) => join(parent, entry));
    });
    paths.length = Math.min(paths.length, MOST_MATCHES);
  }
  trace.spend(visited + 200);
  return [target, ...paths.map((path) => ({ path: trace.real(path), named: path }))];
}

/** What deleting a word would reach. For a glob, `path` is the folder that it starts from. */
export function reach(trace: Trace, cwd: string, word: Value, recursive: boolean): Target & { extent: Extent } {
  const target = locate(trace, cwd, word, false);
  if (word.glob === undefined || target.glob === undefined) return { ...target, extent: recursive ? "tree" : "file" };
  const { folder, named, names } = splitPattern(trace, cwd, word.glob);
  if (names.includes("..")) return { path: UNKNOWN, named: UNKNOWN, extent: "tree" };
  const everything = names.every((name) => EVERYTHING.test(name)) && (recursive || names[0] === "**");
  return { path: folder, named, glob: target.glob, extent: everything ? "contents" : "matches" };
}
