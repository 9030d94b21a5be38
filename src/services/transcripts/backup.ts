import { closeSync, openSync, renameSync, rmSync, writeFileSync } from "node:fs";
import type { Detector } from "../secrets/match.js";
import { mapTexts, replaceMatches } from "../secrets/replace.js";
import { tryJson } from "../../system/data.js";
import { readLines } from "../../system/lines.js";
import { basename, join } from "../../system/paths.js";
import { makePrivateFolder, tempName } from "../../system/store.js";
import type { World } from "../world.js";

/** Copies a transcript with its secrets masked, and removes the oldest copies past the caps. Returns the copy's path. */
export function backUpTranscript(
  world: World,
  source: string,
  detect: Detector,
  { keep, maxMb }: { keep: number; maxMb: number },
): string {
  const folder = join(world.dataDir, "transcripts");
  const path = join(folder, `${new Date(world.now()).toISOString().replace(/[:.]/g, "-")}-${basename(source)}`);
  const mask = (text: string): string => replaceMatches(text, detect(text), (kind) => `[REDACTED:${kind}]`);
  makePrivateFolder(folder);
  const temp = tempName(path);
  const fd = openSync(temp, "wx", 0o600);
  try {
    for (const line of readLines(source)) {
      const entry = detect(line).length > 0 ? tryJson(line) : undefined;
      writeFileSync(fd, `${entry === undefined ? mask(line) : JSON.stringify(mapTexts(entry, mask))}\n`);
    }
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
