/** One `git status`, read into the terms of a checkpoint. */

import { askGit } from "../../system/git.js";
import { join } from "../../system/paths.js";
import type { World } from "../world.js";
import type { StagedFile } from "./writer.js";

export interface Status {
  head?: string;
  /** Tracked files that differ from HEAD, in the index or on disk. They may be gone. */
  changed: string[];
  /** A nested repository or an ignored folder is one entry. */
  untracked: string[];
  ignored: string[];
  staged: StagedFile[];
}

const ARGS = ["--porcelain=v2", "-z", "--branch", "--no-ahead-behind", "--no-renames", "--ignore-submodules=dirty"];

/** A changed entry, an unmerged one, or one that is not tracked. */
const LINE = /^(?:1 (\S)(\S) \S+ \d+ (\d+) \d+ \S+ (\S+)|u(?: \S+){9}|[?!]) ([^]*?)\/?$/;

const IS_SUBMODULE = /^\S \S+ S/;

export const NO_STATUS: Status = { changed: [], untracked: [], ignored: [], staged: [] };

/** Throws if git fails, or does not answer in time. */
export function statusOf(world: World, root: string, timeoutMs: number): Status {
  const status: Status = { changed: [], untracked: [], ignored: [], staged: [] };
  const text = askGit(world, root, ["status", ...ARGS, "-uall", "--ignored=matching"], { timeoutMs });
  for (const line of text.split("\0")) {
    status.head ??= /^# branch\.oid (\w+)$/.exec(line)?.[1];
    const [, inIndex = ".", onDisk, mode = "", blob = "", name] = LINE.exec(line) ?? [];
    if (name === undefined) continue;
    const path = join(root, name);
    if (inIndex !== ".")
      status.staged.push({ path, repo: root, mode: inIndex === "D" ? "0" : mode, blob, differs: onDisk !== "." });
    if (line.startsWith("?")) status.untracked.push(path);
    else if (line.startsWith("!")) status.ignored.push(path);
    else if (!IS_SUBMODULE.test(line)) status.changed.push(path);
  }
  return status;
}
