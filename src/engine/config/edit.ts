/** Changes a config file in place, keeping the user's comments and layout. */
import type { World } from "../../services/world.js";
import { isRecord, type Json, messageOf, UserError } from "../../system/data.js";
import { decode, encodeLike, encodingProblem } from "../../system/encoding.js";
import { readBytes, readIfPresent } from "../../system/files.js";
import { type JsonPath, layoutOf, parseJson } from "../../system/jsonc.js";
import { lazy } from "../../system/lazy.js";
import { builtFile } from "../../system/package.js";
import { dirname, join } from "../../system/paths.js";
import { bestEffort, makePrivateFolder, writeAtomic, writeInPlace } from "../../system/store.js";
import { configPath, type ScopeName } from "./locations.js";

/** A value of `undefined` removes the key. */
export type Change = [path: JsonPath, value: unknown];

const SCHEMA = "hooks-config.schema.json";

/** The file as it is written, or a clear error when it must not be touched. */
export function readEditable(world: World, path: string): { bytes: Buffer; text: string; values: Json } {
  let bytes: Buffer = Buffer.alloc(0);
  try {
    if (world.files.info(world.files.real(path))) bytes = readBytes(path, 4 << 20);
  } catch (error) {
    throw new UserError(`Cannot read ${path}: ${messageOf(error)}`);
  }
  const text = decode(bytes);
  const parsed = parseJson(text);
  const garbled = encodingProblem(text);
  if (isRecord(parsed.value) && !garbled) return { bytes, text, values: parsed.value };
  const cause =
    garbled ?? (parsed.error === undefined ? "1:1: it must hold an object" : `${parsed.position}: ${parsed.error}`);
  throw new UserError(`${path}:${cause}. Nothing was changed; mend the file and try again.`);
}

/** Adds a line to a folder's `.gitignore`, unless git already ignores the file. */
export function ensureIgnored(world: World, folder: string, name: string): void {
  const path = join(folder, ".gitignore");
  const text = readIfPresent(world.files, path) ?? "";
  if (text.split(/\r?\n/).includes(name) || world.git(folder)?.query("check-ignore", join(folder, name))) return;
  writeInPlace(path, `${text}${text === "" || text.endsWith("\n") ? "" : "\n"}${name}\n`, 0o644);
}

export function editConfig(world: World, scope: ScopeName, root: string, changes: readonly Change[]): string {
  const path = configPath(world, scope, root);
  const jsonc = lazy.jsonc();
  const before = readEditable(world, path);
  const { indent, eol } = layoutOf(before.text);
  const formattingOptions = {
    insertSpaces: indent.startsWith(" "),
    tabSize: indent.startsWith(" ") ? indent.length : 4,
    eol,
  };
  const isNew = before.text.trim() === "";
  let text = isNew ? `${JSON.stringify({ $schema: `./${SCHEMA}`, version: 1 }, null, 2)}\n` : before.text;
  for (const [key, value] of changes) {
    const current = key.reduce<unknown>((node, step) => (node as Json | undefined)?.[step], parseJson(text).value);
    if (JSON.stringify(current) === JSON.stringify(value)) continue;
    try {
      text = jsonc.applyEdits(text, jsonc.modify(text, key, value, { formattingOptions }));
    } catch {
      throw new UserError(`${path}: ${key.slice(0, -1).join(".")} must be an object. Nothing was changed.`);
    }
  }
  makePrivateFolder(world.dataDir);
  if (text !== before.text) writeInPlace(path, encodeLike(before.bytes, text), scope === "project" ? 0o644 : 0o600);
  // The schema lies beside the config, so that the pointer to it works on every machine.
  if (text.includes(`"./${SCHEMA}"`))
    bestEffort(() => writeAtomic(join(dirname(path), SCHEMA), readBytes(builtFile(SCHEMA), 4 << 20)));
  if (scope === "local") ensureIgnored(world, dirname(path), "hooks-config.local.json");

  return path;
}

/** Adds and removes names one by one, so that comments inside the list stay. */
export function listChanges(key: string, current: unknown, wanted: readonly string[]): Change[] {
  if (!Array.isArray(current) || current.length === 0 || wanted.length === 0) return [[[key], wanted]];
  const additions = wanted.filter((name) => !current.includes(name)).map((name): Change => [[key, -1], name]);
  const removals = current.flatMap((name, index): Change[] =>
    wanted.includes(name as string) ? [] : [[[key, index], undefined]],
  );
  return [...additions, ...removals.reverse()];
}
