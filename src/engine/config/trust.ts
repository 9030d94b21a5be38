/** The folders whose config may run code and loosen the user's own. */
import { asArray, asRecord, tryJson, unique, UserError } from "../../system/data.js";
import { readIfPresent } from "../../system/files.js";
import { dirname, join, relativeTo, resolve } from "../../system/paths.js";
import { withLock, writeAtomic } from "../../system/store.js";
import type { World } from "../../services/world.js";

export const trustPath = (world: World): string => join(world.dataDir, "trust.json");

function trustedFolders(world: World): string[] {
  const stored = asRecord(tryJson(readIfPresent(world.files, trustPath(world))));
  return asArray(stored.folders).filter((folder) => typeof folder === "string");
}

/** A folder in a linked worktree is known by the same folder in the main one. */
function identity(world: World, folder: string): string {
  const repo = world.git(folder);
  const pointer =
    repo && world.files.info(join(repo.root, ".git"))?.kind === "file" && world.files.read(join(repo.root, ".git"));
  if (!repo || !pointer) return folder;
  const gitDir = world.files.real(resolve(repo.root, pointer.replace(/^gitdir: */, "").trim()));
  // Anyone can ship a `.git` file that points at a trusted repository. Only git writes the link back.
  const back = world.files.read(join(gitDir, "gitdir"))?.trim();
  const { commonDir } = repo;
  if (
    !back ||
    dirname(dirname(gitDir)) !== commonDir ||
    world.files.real(resolve(gitDir, back)) !== join(repo.root, ".git")
  )
    return folder;
  const main = commonDir.endsWith("/.git") ? dirname(commonDir) : commonDir;
  return folder === repo.root ? main : join(main, relativeTo(repo.root, folder));
}

export function isTrusted(world: World, folder: string): boolean {
  const folders = trustedFolders(world);
  return folders.length > 0 && (folders.includes(folder) || folders.includes(identity(world, folder)));
}

export function setTrust(world: World, folder: string, trusted: boolean): void {
  const path = trustPath(world);
  withLock(path, () => {
    const text = readIfPresent(world.files, path);
    if (text?.trim() && asRecord(tryJson(text)).version !== 1)
      throw new UserError(`${path} is damaged or from a newer version. Mend or delete it.`);
    const own = identity(world, folder);
    const others = trustedFolders(world).filter((entry) => entry !== folder && entry !== own);
    writeAtomic(
      path,
      `${JSON.stringify({ version: 1, folders: unique(trusted ? [...others, own] : others) }, null, 2)}\n`,
      { durable: true },
    );
  });
}
