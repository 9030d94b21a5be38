/** Where the bytes of each file that is to be restored come from. Every source is checked before anything is replaced. */

import { readlinkSync } from "node:fs";
import { groupBy } from "../../system/data.js";
import { hashFile } from "../../system/files.js";
import { runGit } from "../../system/git.js";
import { join, relativeTo } from "../../system/paths.js";
import { bestEffort } from "../../system/store.js";
import { isObjectWhole, objectPath } from "../snapshots/objects.js";
import type { SavedAs, SavedFile } from "../snapshots/store.js";
import { fileIsBlob, linkIsBlob } from "../turns/versions.js";
import type { World } from "../world.js";
import { setIndex } from "./staging.js";

export type Source = { link: string } | { file: string; hash: string; mode: number } | { failure: string };

const CHECKOUT_MS = 600_000;

/** Git writes out what it can of a damaged blob, so the file has to hash back to it. */
function checkedOut(world: World, file: SavedAs<"tracked">, copy: string): Source {
  const { repo, path, blob, mode } = file;
  const info = world.files.info(copy);
  const failure = { failure: "git cannot give it back" };
  if (info?.kind === "link") return linkIsBlob(readlinkSync(copy), blob) ? { link: readlinkSync(copy) } : failure;
  const isWhole =
    info?.kind === "file" &&
    (fileIsBlob(copy, info.size, blob) ||
      runGit(world, repo, ["hash-object", `--path=${relativeTo(repo, path)}`, copy], {
        timeoutMs: CHECKOUT_MS,
      }).stdout.trim() === blob);
  return isWhole ? { file: copy, hash: hashFile(copy), mode } : failure;
}

/** Has git write its files into a folder of ours, through an index of our own, with its filters and line endings applied. */
function checkOut(
  world: World,
  repo: string,
  files: readonly SavedAs<"tracked">[],
  folder: string,
): [string, Source][] {
  const env = { GIT_INDEX_FILE: `${folder}.index` };
  const run = (own: readonly SavedAs<"tracked">[]): boolean => {
    const input = own.map(({ path }) => relativeTo(repo, path)).join("\0");
    const args = ["checkout-index", "-f", `--prefix=${folder}/`, "-z", "--stdin"];
    return runGit(world, repo, args, { env, input, timeoutMs: CHECKOUT_MS }).outcome === "ok";
  };
  const copyOf = ({ path }: SavedFile): string => join(folder, relativeTo(repo, path));
  const isListed = bestEffort(() => setIndex(world, repo, files, env) ?? true);
  // One damaged blob ends git's run, and must not cost the files after it.
  if (isListed && !run(files)) for (const file of files) if (!world.files.info(copyOf(file))) run([file]);
  return files.map((file) => [file.path, checkedOut(world, file, copyOf(file))]);
}

/** By path. `scratch` gives a folder that lasts until the files are in place. */
export function sourcesOf(world: World, files: readonly SavedFile[], scratch: string | undefined): Map<string, Source> {
  const saved = files.flatMap((file): [string, Source][] => {
    if (file.type === "link") return [[file.path, { link: file.target }]];
    if (file.type !== "file") return [];
    const source = { file: objectPath(world, file.object), hash: file.object, mode: file.mode };
    return [
      [
        file.path,
        isObjectWhole(world, file.object) ? source : { failure: "its saved content is damaged or has expired" },
      ],
    ];
  });
  const tracked = files.filter((file) => file.type === "tracked");
  const fromGit = [...groupBy(tracked, ({ repo }) => repo)].flatMap(([repo, own], number): [string, Source][] =>
    scratch
      ? checkOut(world, repo, own, join(scratch, String(number)))
      : own.map(({ path }) => [path, { failure: "the store has no room to check it out in" }]),
  );
  return new Map([...saved, ...fromGit]);
}
