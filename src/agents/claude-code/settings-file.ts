/** Changes our entries in one of Claude Code's settings files, and nothing else in it. */
import { rmSync } from "node:fs";
import { asArray, asRecord, isRecord, type Json, messageOf, UserError } from "../../system/data.js";
import { readBytes } from "../../system/files.js";
import { parseJson, positionOf } from "../../system/jsonc.js";
import { basename, join } from "../../system/paths.js";
import { withLock, writeAtomic, writeInPlace } from "../../system/store.js";
import type { World } from "../../services/world.js";
import { hookEntries, isOurs } from "./entries.js";
import { readRecord, writeRecord } from "../install-record.js";
import { clientCanRead, decodeSettings, encodeSettings } from "./settings-text.js";
import { append, remove } from "../../system/splice.js";

export interface SettingsFile {
  /** Undefined when there is no file. */
  bytes: Buffer | undefined;
  text: string;
  settings: Json;
}

const KEPT_BACKUPS = 20;

/** Throws, with the line and column, for a file that the client would drop. */
export function readSettings(world: World, path: string): SettingsFile {
  let bytes: Buffer | undefined;
  try {
    if (world.files.info(world.files.real(path))) bytes = readBytes(path, 16 << 20);
  } catch (error) {
    throw new UserError(`Cannot read ${path}: ${messageOf(error)}.`);
  }
  const text = bytes ? decodeSettings(bytes) : "";
  const parsed = parseJson(text, { strict: true });
  const fail = (position: string, cause: string): never => {
    const [line, column] = position.split(":");
    throw new UserError(
      `${path}:${position}: ${cause} (line ${line}, column ${column}). Claude Code runs no hook from this file until that is mended.`,
    );
  };
  if (bytes && !clientCanRead(bytes)) return fail("1:1", "it must be saved as UTF-8");
  if (parsed.error !== undefined) return fail(parsed.position, parsed.error);
  if (!isRecord(parsed.value)) return fail("1:1", "it must hold an object");
  if (parsed.value.hooks !== undefined && !isRecord(parsed.value.hooks))
    return fail(positionOf(text, ["hooks"]), "hooks must be an object");
  return { bytes, text, settings: parsed.value };
}

const hooksIn = (text: string): Json | undefined => asRecord(JSON.parse(text)).hooks as Json | undefined;

/** Takes out our entries, and the groups and lists that held only them. */
function withoutOurs(text: string): string {
  const found = hookEntries(JSON.parse(text)).findLast(({ entry }) => isOurs(entry));
  if (!found) return text;
  const { event, group, index } = found;
  const hooks = hooksIn(text) ?? {};
  const groups = asArray(hooks[event]);
  const sizes = [Object.keys(hooks).length, groups.length, asArray(asRecord(groups[group]).hooks).length];
  const depth = [1, 2, 3, 5][sizes.findLastIndex((size) => size > 1) + 1];
  return withoutOurs(remove(text, ["hooks", event, group, "hooks", index].slice(0, depth)));
}

function withEntries(start: string, entries: Record<string, Json>, path: string): string {
  return Object.entries(entries).reduce((text, [event, entry]) => {
    const hooks = hooksIn(text);
    const group = { hooks: [entry] };
    if (!hooks) return append(text, [], { [event]: [group] }, "hooks");
    if (hooks[event] === undefined) return append(text, ["hooks"], [group], event);
    if (!Array.isArray(hooks[event]))
      throw new UserError(
        `${path}:${positionOf(text, ["hooks", event])}: hooks.${event} must be a list. Nothing was changed.`,
      );
    return append(text, ["hooks", event], group);
  }, start);
}

function backUp(world: World, path: string, bytes: Buffer): string {
  const folder = join(world.dataDir, "backups");
  const backup = join(folder, `${new Date(world.now()).toISOString().replace(/[:.]/g, "-")}-${basename(path)}`);
  writeAtomic(backup, bytes, { durable: true });
  for (const name of world.files.list(folder).slice(0, -KEPT_BACKUPS)) rmSync(join(folder, name), { force: true });
  return backup;
}

/** Makes our entries exactly these, one for each event; none removes us. */
export function setEntries(
  world: World,
  path: string,
  entries: Record<string, Json>,
  modeIfNew = 0o600,
): { changed: boolean; backup?: string } {
  return withLock(join(world.dataDir, "installs/settings"), () => {
    const { bytes, text, settings } = readSettings(world, path);
    const ours = hookEntries(settings).filter(({ entry }) => isOurs(entry));
    const isCurrent = ({ event, matcher, entry }: (typeof ours)[number]): boolean =>
      !matcher && JSON.stringify(entry) === JSON.stringify(entries[event]);
    if (
      ours.length === Object.keys(entries).length &&
      ours.every(isCurrent) &&
      new Set(ours.map(({ event }) => event)).size === ours.length
    )
      return { changed: false };

    // Splicing cannot know whether an empty list or the file itself was there before us. The record does.
    const record = readRecord(world, path);
    const untouched = ours.length > 0 && record?.written === text && record.original !== undefined;
    const original =
      ours.length === 0 ? (bytes ? text : null) : untouched ? (record.original ?? null) : withoutOurs(text);
    const removing = Object.keys(entries).length === 0;
    const next = removing ? original : withEntries(original?.trim() ? original : "{}\n", entries, path);

    const backup = bytes && backUp(world, path, bytes);
    writeRecord(world, path, { written: next ?? "", original });
    if (next === null) rmSync(world.files.real(path), { force: true });
    else writeInPlace(path, encodeSettings(bytes, next), modeIfNew);
    return { changed: true, backup };
  });
}
