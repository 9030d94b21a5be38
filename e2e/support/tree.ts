import { lstatSync, readdirSync, readFileSync, readlinkSync } from "node:fs";
import { join } from "node:path";

/** Every file's mode and bytes, and every link's target, outside `.git`. */
export function readTree(root: string, folder = ""): Record<string, string> {
  const entries = readdirSync(join(root, folder))
    .filter((name) => name !== ".git")
    .flatMap((name): [string, string][] => {
      const path = join(root, folder, name);
      const stats = lstatSync(path);
      if (stats.isDirectory()) return Object.entries(readTree(root, join(folder, name)));
      const content = stats.isSymbolicLink() ? `-> ${readlinkSync(path)}` : readFileSync(path, "base64");
      return [[join(folder, name), `${stats.mode.toString(8)} ${content}`]];
    });
  return Object.fromEntries(entries);
}
