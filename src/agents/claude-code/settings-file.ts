/** Changes our entries in one of Claude Code's settings files, and nothing else in it. */
import type { World } from "../../services/world.js";
import { isRecord, type Json, UserError } from "../../system/data.js";
import { parseJson, positionOf } from "../../system/jsonc.js";
import { holdsExactly, withOurEntries, withoutOurEntries } from "../hook-entries.js";
import { type Edited, editOurPart, readAgentFile } from "../our-part.js";
import type { InstallScope } from "../scopes.js";
import { clientCanRead } from "../settings-text.js";
import { hasOurStatusLine, withOurStatusLine, withoutOurStatusLine } from "./status-line.js";

export interface SettingsFile {
  /** Undefined when there is no file. */
  bytes: Buffer | undefined;
  text: string;
  settings: Json;
}

/** Throws, with the line and column, for a file that the client would drop. */
export function readSettings(world: World, path: string): SettingsFile {
  const { bytes, text } = readAgentFile(world, path);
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

/** Makes our entries exactly these, one for each event; none removes us. `statusLine` puts ours in that scope's form, and one that is there stays. */
export function setEntries(
  world: World,
  path: string,
  entries: Record<string, Json>,
  scope: InstallScope,
  statusLine = false,
): Edited {
  return editOurPart(world, path, scope, () => {
    const { bytes, text, settings } = readSettings(world, path);
    const hasLine = hasOurStatusLine(text);
    const withLine = (edited: string): string =>
      statusLine || hasLine ? withOurStatusLine(edited, world, scope) : edited;
    const isRemoving = Object.keys(entries).length === 0;
    return {
      bytes,
      text,
      isCurrent: holdsExactly(settings, entries) && (isRemoving ? !hasLine : hasLine || !statusLine),
      stripped: text.trim() && withoutOurStatusLine(withoutOurEntries(text)),
      add: isRemoving
        ? undefined
        : (original) => withLine(withOurEntries(original.trim() ? original : "{}\n", entries, path)),
    };
  });
}
