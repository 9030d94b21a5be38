/** An agent's JSON file that holds our entries among other things. */

import { timeoutSeconds } from "../engine/api/events.js";
import type { World } from "../services/world.js";
import { asRecord, isRecord, type Json, UserError } from "../system/data.js";
import { detectEncoding } from "../system/encoding.js";
import { readIfPresent } from "../system/files.js";
import { parseJson } from "../system/jsonc.js";
import type { Wire } from "./adapter.js";
import { type Diagnosis, error } from "./diagnosis.js";
import { withCurrentLines } from "./hook-command.js";
import { holdsExactly, withOurEntries, withoutOurEntries } from "./hook-entries.js";
import { type Edit, readAgentFile } from "./our-part.js";

export interface Dialect {
  takesComments?: boolean;
  /** An event's entries stand in no groups. */
  isFlat?: boolean;
  /** It puts the payload after the registered line, which our old lines do not bear. */
  appendsPayload?: boolean;
  /** What a new file starts as. */
  empty?: string;
  entry(command: string, seconds: number): Json;
}

/** Comments are read, and a file that is missing or broken is empty. */
export const jsonAt = (world: World, path: string): Json =>
  asRecord(parseJson(readIfPresent(world.files, path) ?? "").value);

/** Throws, with the place, for a file that the agent would drop. */
export function editHooksFile(
  world: World,
  path: string,
  commands: Record<string, string>,
  { events, title }: Wire,
  dialect: Dialect,
): Edit {
  const { takesComments, isFlat, appendsPayload, empty = "{}\n" } = dialect;
  const { bytes, text } = readAgentFile(world, path);
  const isRemoving = Object.keys(commands).length === 0;
  const parsed = parseJson(text, { strict: !takesComments && !isRemoving });
  const hooks = asRecord(parsed.value).hooks;
  const fault =
    parsed.error !== undefined
      ? `${parsed.position}: ${parsed.error}`
      : !isRemoving && bytes && detectEncoding(bytes).startsWith("utf16")
        ? "1:1: it must be saved as UTF-8"
        : !isRecord(parsed.value) || (hooks !== undefined && !isRecord(hooks))
          ? "1:1: it must hold an object, and hooks must be one"
          : undefined;
  if (fault) throw new UserError(`${path}:${fault}. ${title} runs no hook from this file until that is mended.`);
  const entries = Object.fromEntries(
    Object.entries(commands).map(([event, command]) => [event, dialect.entry(command, timeoutSeconds(events[event]!))]),
  );
  return {
    bytes,
    text,
    // Rewriting a line that works would end the trust that Codex has in it.
    isCurrent: holdsExactly(appendsPayload ? parsed.value : parseJson(withCurrentLines(text)).value, entries, isFlat),
    stripped: text.trim() && withoutOurEntries(text, isFlat),
    add: isRemoving
      ? undefined
      : (original) => withOurEntries(original.trim() ? original : empty, entries, path, isFlat),
  };
}

export const switchedOff = (path: string, key: string, title: string): Diagnosis =>
  error("hooks-disabled", `${path} sets ${key}, so ${title} does not run our hooks.`, "Remove that setting.");
