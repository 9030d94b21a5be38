import { lazy } from "./lazy.js";

const MOST_STARS = 4;

export const isGlob = (text: string): boolean => /[*?[{]/.test(text);
export const escapeGlob = (text: string): string => text.replace(/[*?[\]\\(){}]/g, "\\$&");
export const unescapeGlob = (text: string): string => text.replace(/\\(.)/gs, "$1");

/** Many stars in one name make matching polynomial: the rest of such a name matches anything. */
function bounded(pattern: string): string {
  return pattern
    .split("/")
    .map((name) => {
      const pieces = name.split(/\*+/);
      return pieces.length > MOST_STARS + 1 ? `${pieces.slice(0, MOST_STARS).join("*")}*` : name;
    })
    .join("/");
}

/** Compiles a glob. `dot: false` is the shell's rule, where `*` passes over hidden files. */
export function globMatcher(pattern: string, { dot = true } = {}): (path: string) => boolean {
  if (!isGlob(pattern)) return (path) => path === unescapeGlob(pattern);
  const options = { dot, nonegate: true, nocomment: true, noext: true, braceExpandMax: 256 };
  const compiled = new (lazy.minimatch().Minimatch)(bounded(pattern.slice(0, 4096)), options);
  return (path) => compiled.match(path);
}

/** A glob as users write it for project files: one with no slash matches the file's name in any folder. */
export function matchesFile(pattern: string, relativePath: string): boolean {
  const glob = pattern.replace(/^\.\//, "").replace(/\/$/, "/**");
  return globMatcher(glob)(glob.includes("/") ? relativePath : relativePath.slice(relativePath.lastIndexOf("/") + 1));
}

/** Matches a word or branch name in which `*` stands for any text, slashes included. */
export function matchesWildcard(pattern: string, text: string): boolean {
  const [first = "", ...rest] = pattern.split("*");
  const last = rest.pop();
  if (last === undefined) return pattern === text;
  let at = text.startsWith(first) ? first.length : -1;
  for (const piece of rest) {
    const found = at < 0 ? -1 : text.indexOf(piece, at);
    at = found < 0 ? -1 : found + piece.length;
  }
  return at >= 0 && text.length - last.length >= at && text.endsWith(last);
}

/** Compiles the text of a `.gitignore`. A folder's path ends in a slash. */
export function ignoreMatcher(text: string): (relativePath: string) => boolean {
  const rules = lazy.ignore()({ allowRelativePaths: true }).add(text.replace(/\r\n?/g, "\n"));
  return (path) => rules.ignores(path);
}
