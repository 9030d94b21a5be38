import { lstatSync, readdirSync, readFileSync, readlinkSync } from "node:fs";
import { join } from "node:path";
import { codeOf } from "../../src/system/data.js";

function readEntry(root: string, name: string): [string, string][] {
  const path = join(root, name);
  try {
    const stats = lstatSync(path);
    if (stats.isDirectory()) return Object.entries(readTree(root, name));
    const content = stats.isSymbolicLink() ? `-> ${readlinkSync(path)}` : readFileSync(path, "base64");
    return [[name, `${stats.mode.toString(8)} ${content}`]];
  } catch (error) {
    // The server clears up after it has answered.
    if (codeOf(error) === "ENOENT") return [];
    throw error;
  }
}

/** Every file's mode and bytes, and every link's target, outside `.git`. */
export function readTree(root: string, folder = ""): Record<string, string> {
  const names = readdirSync(join(root, folder)).filter((name) => name !== ".git");
  return Object.fromEntries(names.flatMap((name) => readEntry(root, join(folder, name))));
}

/** The files below a folder that hold a text, in either case, since the index keeps its words in lower case. */
export function filesHolding(folder: string, text: string): string[] {
  const holds = (path: string): boolean =>
    lstatSync(path, { throwIfNoEntry: false })?.isFile() === true &&
    readFileSync(path, "latin1").toLowerCase().includes(text.toLowerCase());
  return readdirSync(folder, { recursive: true, encoding: "utf8" }).filter((name) => holds(join(folder, name)));
}
