import type { Files } from "../system/file-view.js";
import { join } from "../system/paths.js";

const MOST_FOLDERS = 400;
/** How many names are looked up to see whether they are folders. */
const MOST_LOOKUPS = 4000;
const LARGE_FOLDER = 200;
const PASSED_OVER = [".git", "node_modules"];

const hasExtension = (name: string): boolean => /.\.\w{1,5}$/.test(name);

/**
 * The folders at and below `root` with the names in each, nearest first, as far as a bound on the work allows. Links are
 * not followed. Those that `canWait` come after all others, so that a build's output does not use the bound up.
 */
export function* foldersBelow(
  files: Files,
  root: string,
  canWait: (folder: string) => boolean = () => false,
): Generator<{ folder: string; names: string[] }> {
  const next = [root];
  const waiting: string[] = [];
  let lookups = 0;
  for (let count = 0; count < MOST_FOLDERS; count++) {
    const folder = next.shift() ?? waiting.shift();
    if (folder === undefined) return;
    const names = files.list(folder);
    yield { folder, names };
    for (const name of names) {
      if (lookups >= MOST_LOOKUPS) break;
      if (PASSED_OVER.includes(name) || (names.length > LARGE_FOLDER && hasExtension(name))) continue;
      lookups++;
      const path = join(folder, name);
      if (files.info(path)?.kind !== "folder") continue;
      const queue = canWait(path) ? waiting : next;
      queue.push(path);
    }
  }
}
