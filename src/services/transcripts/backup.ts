import { closeSync, openSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { createMasker, type Masker } from "../secrets/masker.js";
import type { Detector } from "../secrets/match.js";
import { tryJson } from "../../system/data.js";
import { readLines } from "../../system/lines.js";
import { basename, join } from "../../system/paths.js";
import { makePrivateFolder, tempName } from "../../system/store.js";
import type { World } from "../world.js";

/** A line that holds no secret keeps its bytes. */
export function maskLine({ mask }: Masker, line: string): string {
  const entry = tryJson(line);
  if (entry === undefined) return mask(line);
  const masked = mask(entry);
  return masked === entry ? line : JSON.stringify(masked);
}

/** Copies a transcript with its secrets masked, and removes the oldest copies past the caps. Returns the copy's path. */
export function backUpTranscript(
  world: World,
  source: string,
  detect: Detector,
  { keep, maxMb }: { keep: number; maxMb: number },
): string {
  const folder = join(world.dataDir, "transcripts");
  const path = join(folder, `${new Date(world.now()).toISOString().replace(/[:.]/g, "-")}-${basename(source)}`);
  const masker = createMasker(detect);
  makePrivateFolder(folder);
  const temp = tempName(path);
  const fd = openSync(temp, "wx", 0o600);
  try {
    for (const line of readLines(source)) writeFileSync(fd, `${maskLine(masker, line)}\n`);
    renameSync(temp, path);
  } finally {
    closeSync(fd);
    rmSync(temp, { force: true });
  }
  let room = maxMb * 2 ** 20;
  for (const [index, name] of world.files.list(folder).reverse().entries()) {
    room -= world.files.info(join(folder, name))?.size ?? 0;
    if (index > 0 && (index >= keep || room < 0)) rmSync(join(folder, name), { force: true });
  }
  return path;
}
