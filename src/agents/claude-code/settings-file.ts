/** Changes our entries in one of Claude Code's settings files, and nothing else in it. */
import type { World } from "../../services/world.js";
import { isRecord, type Json, UserError } from "../../system/data.js";
import { parseJson, positionOf } from "../../system/jsonc.js";
import { holdsExactly, withOurEntries, withoutOurEntries } from "../hook-entries.js";
import { type Edited, editOurPart, readAgentFile } from "../our-part.js";
import type { InstallScope } from "../scopes.js";
import { clientCanRead } from "../settings-text.js";
import { hasOurShellPrefix, withOurShellPrefix, withoutOurShellPrefix } from "./shell-prefix.js";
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

/** What an install may set beside the hooks. One that is not named stays as it is. */
export interface Extras {
  statusLine?: boolean;
  filterOutput?: boolean;
}

/** Makes our entries exactly these, one for each event; none removes us, with the extras. */
export function setEntries(
  world: World,
  path: string,
  entries: Record<string, Json>,
  scope: InstallScope,
  extras: Extras = {},
): Edited {
  return editOurPart(world, path, scope, () => {
    const { bytes, text, settings } = readSettings(world, path);
    const isRemoving = Object.keys(entries).length === 0;
    const [hasLine, hasFilter] = [hasOurStatusLine(text), hasOurShellPrefix(text)];
    const wantsLine = !isRemoving && (extras.statusLine ?? hasLine);
    const wantsFilter = !isRemoving && (extras.filterOutput ?? hasFilter);
    function add(original: string): string {
      const hooked = withOurEntries(original.trim() ? original : "{}\n", entries, path);
      const lined = wantsLine ? withOurStatusLine(hooked, world, scope) : hooked;
      return wantsFilter ? withOurShellPrefix(lined, world) : lined;
    }
    return {
      bytes,
      text,
      isCurrent: holdsExactly(settings, entries) && hasLine === wantsLine && hasFilter === wantsFilter,
      stripped: text.trim() && withoutOurShellPrefix(withoutOurStatusLine(withoutOurEntries(text))),
      add: isRemoving ? undefined : add,
    };
  });
}
