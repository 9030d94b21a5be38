/** What restoring a file would change in it, with its secrets hidden. */

import { readlinkSync } from "node:fs";
import { createPatch } from "diff";
import { catalogue } from "../../../policies/index.js";
import { isCredentialFile, isEnvFile } from "../../effects/secret-names.js";
import { Config } from "../../engine/config/config.js";
import { allSecrets } from "../../services/secrets/detect.js";
import { createMasker } from "../../services/secrets/masker.js";
import { createTagger, placeholderOf } from "../../services/secrets/replace.js";
import { readObject } from "../../services/snapshots/objects.js";
import type { SavedFile, Snapshot } from "../../services/snapshots/store.js";
import type { World } from "../../services/world.js";
import { UserError } from "../../system/data.js";
import { decode } from "../../system/encoding.js";
import { runGit } from "../../system/git.js";
import { relativeTo } from "../../system/paths.js";

const LARGEST_SHOWN = 2 << 20;

function savedText(world: World, file: SavedFile): string | undefined {
  if (file.type === "file") {
    if (file.size > LARGEST_SHOWN) return undefined;
    const bytes = readObject(world, file.object);
    if (!bytes) throw new UserError(`The saved content of ${file.path} is damaged or has expired.`);
    return decode(Buffer.from(bytes));
  }
  if (file.type === "link") return `a link to ${file.target}\n`;
  return "blob" in file ? runGit(world, file.repo, ["cat-file", "blob", file.blob]).stdout : "";
}

function currentText(world: World, file: SavedFile): string | undefined {
  const kind = world.files.info(file.path)?.kind;
  if (file.type === "staged")
    return runGit(world, file.repo, ["cat-file", "blob", `:${relativeTo(file.repo, file.path)}`]).stdout;
  return kind === "link"
    ? `a link to ${readlinkSync(file.path)}\n`
    : kind === "file"
      ? world.files.read(file.path, LARGEST_SHOWN)
      : "";
}

/** From the file as it is now to the file as it was saved. Equal secrets get equal tags, so a changed one still shows. */
export function diffOf(world: World, { project }: Snapshot, file: SavedFile): string {
  if (file.type === "folder") return "";
  const name = relativeTo(project, file.path) + (file.type === "staged" ? ", staged" : "");
  const tag = createTagger(world);
  const { mask } = createMasker(allSecrets(world, new Config(world, catalogue, project).secretsOrigin), { tag });
  const hide = (text: string): string => {
    if (isCredentialFile(file.path, world.home)) return text && `${placeholderOf("file", tag(text))}\n`;
    // Any line of a .env may hold a secret, a comment or the rest of a quoted value too.
    if (isEnvFile(file.path))
      return text.replace(
        /^([#\s]*(?:export )?[A-Za-z_][\w.-]{0,39} ?=)?(.*\S.*)$/gm,
        (_, label = "", value: string) => label + placeholderOf("value", tag(value)),
      );
    return mask(text);
  };
  const [now, then] = [currentText(world, file), savedText(world, file)];
  const header = `--- ${name} (now)\n+++ ${name} (snapshot)\n`;
  if (now === undefined || then === undefined || `${now}${then}`.includes("\0"))
    return `${header}Binary or large files differ\n`;
  const patch = createPatch(name, hide(now), hide(then), undefined, undefined, { context: 3, timeout: 2000 });
  return header + (patch === undefined ? "The files differ throughout\n" : (/^@@[^]*/m.exec(patch)?.[0] ?? ""));
}
