/** The file that Gemini's tools take a path to mean. A hook gets the path as the model wrote it. */

import { foldersBelow } from "../../effects/folder-walk.js";
import { once, unique } from "../../system/data.js";
import type { Files } from "../../system/file-view.js";
import { readIfPresent } from "../../system/files.js";
import { ignoreMatcher } from "../../system/globs.js";
import { basename, isAbsolute, join, portable, relativeTo, resolve } from "../../system/paths.js";
import { bestEffort } from "../../system/store.js";
import { pathFrom } from "../tool-calls.js";

/** Where the guard and the agents keep their settings. These are looked into however large the project is. */
const GUARDED_FOLDERS =
  `.policy .policy/rules .policy/policies .policy/evals .claude .claude/hooks .codex .cursor .gemini
.github/copilot .github/hooks .opencode .opencode/plugin .opencode/plugins`.split(/\s/);
/** Gemini edits nothing when it finds several, but it may see fewer than we do. */
const MOST_FOUND = 16;

/** Percent escapes are decoded in the whole path, the project's folder included, unless one of them is malformed. */
export function decodedPath(folder: string, path: string): string {
  const whole = pathFrom(folder, path);
  if (!whole.includes("%")) return whole;
  return pathFrom(folder, bestEffort(() => decodeURIComponent(whole)) ?? whole);
}

/** Without NUL characters, and without a leading `@` unless a name on disk has it. */
function withoutMarks(files: Files, folder: string, given: string): string {
  const path = given.replaceAll("\0", "");
  const rest = path.replace(/^@[\\/]*/, "");
  if (rest === path || rest === "" || files.info(resolve(folder, path))) return path;
  const [first = ""] = path.split(/[\\/]/);
  return first !== "@" && files.info(join(folder, first)) ? path : rest;
}

/** For `read_file` and `write_file`. */
export const filePath = (files: Files, folder: string, given: string): string =>
  decodedPath(folder, withoutMarks(files, folder, given));

/** Gemini looks through the 50 nearest folders that are not ignored. This looks through more, in the same order. */
function filesEndingIn(files: Files, root: string, ending: string): string[] {
  const name = basename(ending);
  const isFound = (path: string): boolean => path.endsWith(ending) && files.info(path)?.kind === "file";
  const found = GUARDED_FOLDERS.map((folder) => join(root, `${folder}/${name}`)).filter(isFound);
  const ignores = once(() =>
    ignoreMatcher(
      [".gitignore", ".geminiignore"].map((list) => readIfPresent(files, join(root, list)) ?? "").join("\n"),
    ),
  );
  const isIgnored = (folder: string): boolean => ignores()(`${relativeTo(root, folder)}/`);
  for (const { folder, names } of foldersBelow(files, root, isIgnored)) {
    if (names.includes(name) && isFound(join(folder, name))) found.push(join(folder, name));
    if (found.length >= MOST_FOUND) break;
  }
  return unique(found);
}

/** For `replace`, which searches the project for a relative path that leads to no file. */
export function editedPaths(files: Files, folder: string, given: string): string[] {
  const path = withoutMarks(files, folder, given);
  const direct = decodedPath(folder, path);
  if (isAbsolute(portable(path))) return [direct];
  // A path that leads to a file is decoded once more.
  if (files.info(direct)) return [decodedPath(folder, direct)];
  const found = filesEndingIn(files, folder, path.replaceAll("\\", "/"));
  return found.length > 0 ? found : [direct];
}
