/** Paths in one spelling on every platform: forward slashes, and on Windows an upper-case drive (`C:/Users/dev`). */
import { posix } from "node:path";

const hasDrive = (path: string): boolean => path[1] === ":" && /^[A-Za-z]:(?:[\\/]|$)/.test(path);

export const isAbsolute = (path: string): boolean => path.startsWith("/") || hasDrive(path);

/** Spells a Windows or Git Bash path our way, and leaves `..` alone. */
export function portable(path: string, platform?: string): string {
  if (platform === "win32") path = path.replaceAll("\\", "/").replace(/^\/(?:cygdrive\/)?([A-Za-z])(?:\/|$)/, "$1:/");
  return hasDrive(path) ? `${path.charAt(0).toUpperCase()}:/${path.slice(3).replaceAll("\\", "/")}` : path;
}

export function resolve(base: string, path: string): string {
  const whole = portable(isAbsolute(path) ? path : `${base}/${path}`);
  const drive = hasDrive(whole) ? whole.slice(0, 2) : "";
  const normal = posix.normalize(whole.slice(drive.length));
  return drive + (normal.length > 1 && normal.endsWith("/") ? normal.slice(0, -1) : normal);
}

export const isRoot = (path: string): boolean => path === "/" || (path.length <= 3 && hasDrive(path));
export const basename = (path: string): string => posix.basename(path);

export function dirname(path: string): string {
  const parent = isRoot(path) ? path : posix.dirname(path);
  return parent.length === 2 && hasDrive(parent) ? `${parent}/` : parent;
}

export const join = (folder: string, name: string): string =>
  folder.endsWith("/") ? folder + name : `${folder}/${name}`;

/** Whether `path` is `folder` or lies below it. */
export function isWithin(path: string, folder: string): boolean {
  if (folder[1] === ":") [path, folder] = [path.toLowerCase(), folder.toLowerCase()];
  return path === folder || path.startsWith(join(folder, ""));
}

export const isBelow = (path: string, folder: string): boolean => path.length > folder.length && isWithin(path, folder);

/** `path` from `folder` if it lies below it, else unchanged. */
export const relativeTo = (folder: string, path: string): string =>
  isBelow(path, folder) ? path.slice(join(folder, "").length) : path;

/** The path itself, then each folder above it. */
export function ancestors(path: string): string[] {
  const all = [path];
  for (let parent = dirname(path); parent !== all.at(-1); parent = dirname(parent)) all.push(parent);
  return all;
}

/** A path as a user writes it in a config file: `~` is home, and a relative one starts at `base`. */
export const resolveUserPath = (path: string, base: string, home: string): string =>
  resolve(
    base,
    path.replace(/^(?:~|\$HOME|\$\{HOME\})(?=[\\/]|$)/, () => home),
  );

/** Returns a function that gives the innermost of these folders which a path lies below. */
export function innermostFinder(folders: readonly string[]): (path: string) => string | undefined {
  const sorted = [...new Set(folders)].sort((a, b) => b.length - a.length);
  return (path) => sorted.find((folder) => isBelow(path, folder));
}
