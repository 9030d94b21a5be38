import { lstatSync, readdirSync, readFileSync, readlinkSync } from "node:fs";
import { join } from "node:path";
import { codeOf } from "../../src/system/data.js";

/** The server clears up after it has answered, so a file that was listed may be gone. */
function unlessGone<T>(read: () => T): T | undefined {
  try {
    return read();
  } catch (error) {
    if (codeOf(error) === "ENOENT") return undefined;
    throw error;
  }
}

function readEntry(root: string, name: string): [string, string][] {
  const path = join(root, name);
  const stats = lstatSync(path);
  if (stats.isDirectory()) return Object.entries(readTree(root, name));
  const content = stats.isSymbolicLink() ? `-> ${readlinkSync(path)}` : readFileSync(path, "base64");
  return [[name, `${stats.mode.toString(8)} ${content}`]];
}

/** Every file's mode and bytes, and every link's target, outside `.git`. */
export function readTree(root: string, folder = ""): Record<string, string> {
  const names = readdirSync(join(root, folder)).filter((name) => name !== ".git");
  return Object.fromEntries(names.flatMap((name) => unlessGone(() => readEntry(root, join(folder, name))) ?? []));
}

/** The files below a folder that hold a text, in either case, since the index keeps its words in lower case. */
export function filesHolding(folder: string, text: string): string[] {
  const holds = (path: string): boolean =>
    unlessGone(
      () => lstatSync(path).isFile() && readFileSync(path, "latin1").toLowerCase().includes(text.toLowerCase()),
    ) === true;
  return readdirSync(folder, { recursive: true, encoding: "utf8" }).filter((name) => holds(join(folder, name)));
}
