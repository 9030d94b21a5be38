/** Hook entries in JSON, and which of them are ours. Most agents keep them in groups, as `hooks[event][group].hooks[index]`. */

import { asArray, asRecord, asString, isRecord, type Json, UserError } from "../system/data.js";
import { parseJson, positionOf } from "../system/jsonc.js";
import { append, remove } from "../system/splice.js";
import { MARKER_COMMENT, MARKER_FLAG } from "./hook-command.js";

/** In Claude Code our entries carry this key. They all have a mark in their text too, since other agents refuse or drop unknown keys. */
export const MARKER_KEY = "hookPolicy";
export const MARKER_PATH = "/hook-policy/hook";

export interface HookEntry {
  event: string;
  matcher: string | undefined;
  entry: Json;
  group: number;
  /** Undefined in a list that has no groups. */
  index: number | undefined;
}

export const isOurs = (entry: Json): boolean =>
  entry[MARKER_KEY] === true ||
  [MARKER_COMMENT, MARKER_FLAG].some((mark) => asString(entry.command)?.endsWith(mark)) ||
  asString(entry.url)?.endsWith(MARKER_PATH) === true ||
  (/[\\/]policy\.cjs$/.test(String(asArray(entry.args)[0])) && asArray(entry.args)[1] === "--hook");

/** `isFlat`: the agent lists an event's entries with no groups. */
export function hookEntries(settings: unknown, isFlat = false): HookEntry[] {
  return Object.entries(asRecord(asRecord(settings).hooks)).flatMap(([event, groups]) =>
    asArray(groups)
      .map(asRecord)
      .flatMap((outer, group) =>
        (isFlat ? [outer] : asArray(outer.hooks)).flatMap((entry, index) =>
          isRecord(entry)
            ? [{ event, matcher: asString(outer.matcher), entry, group, index: isFlat ? undefined : index }]
            : [],
        ),
      ),
  );
}

export const ourEntries = (settings: unknown, isFlat = false): HookEntry[] =>
  hookEntries(settings, isFlat).filter(({ entry }) => isOurs(entry));

/** Whether our entries are these, one for each event. */
export function holdsExactly(settings: unknown, entries: Record<string, Json>, isFlat = false): boolean {
  const ours = ourEntries(settings, isFlat);
  return (
    ours.length === Object.keys(entries).length &&
    new Set(ours.map(({ event }) => event)).size === ours.length &&
    ours.every(({ event, matcher, entry }) => !matcher && JSON.stringify(entry) === JSON.stringify(entries[event]))
  );
}

const hooksIn = (text: string): Json | undefined => asRecord(parseJson(text).value).hooks as Json | undefined;

/** Takes out our entries, and the groups and lists that held only them. */
export function withoutOurEntries(text: string, isFlat = false): string {
  const hooks = hooksIn(text) ?? {};
  const found = ourEntries({ hooks }, isFlat).at(-1);
  if (!found) return text;
  const { event, group, index = 0 } = found;
  const groups = asArray(hooks[event]);
  const sizes = [Object.keys(hooks).length, groups.length, asArray(asRecord(groups[group]).hooks).length];
  const depth = [1, 2, 3, 5][sizes.findLastIndex((size) => size > 1) + 1];
  return withoutOurEntries(remove(text, ["hooks", event, group, "hooks", index].slice(0, depth)), isFlat);
}

export function withOurEntries(start: string, entries: Record<string, Json>, path: string, isFlat = false): string {
  return Object.entries(entries).reduce((text, [event, entry]) => {
    const hooks = hooksIn(text);
    const group = isFlat ? entry : { hooks: [entry] };
    if (!hooks) return append(text, [], { [event]: [group] }, "hooks");
    if (hooks[event] === undefined) return append(text, ["hooks"], [group], event);
    if (!Array.isArray(hooks[event]))
      throw new UserError(
        `${path}:${positionOf(text, ["hooks", event])}: hooks.${event} must be a list. Nothing was changed.`,
      );
    return append(text, ["hooks", event], group);
  }, start);
}
