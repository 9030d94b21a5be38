/** When each call ran, and which of them accounts for a change. */

import { tickOf } from "../../system/cache.js";
import { once } from "../../system/data.js";
import { globMatcher } from "../../system/globs.js";
import { ancestors } from "../../system/paths.js";
import type { CallEntry, Entry, EntryOf, Sighting } from "./journal.js";
import type { Turn } from "./turn.js";

export interface Call extends Pick<CallEntry, "what" | "anywhere" | "stages"> {
  turn: string;
  session: string | undefined;
  start: number;
  end: number;
  /** Until then, a command that it left running may be at work. */
  lingersUntil: number;
  names(path: string): boolean;
  /** Whether it may change a file that it does not name. */
  reaches(path: string): boolean;
}

export type Cause =
  | { by: "call"; call: Call; isNamed: boolean }
  /** The calls of several conversations ran at that moment, or one's command in the background. */
  | { by: "several" | "background"; calls: Call[] }
  | { by: "nobody" };

/** The kernel stamps files with a clock that lags by up to this much. */
const LAG_MS = 4;
/** From the end of a call to the moment that our hook hears of it. */
const HOOK_MS = 1000;
const OTHER_HOOKS_MS = 15_000;

function namer({ paths, globs }: CallEntry): Call["names"] {
  const named = new Set(paths);
  const matchers = once(() => globs.map((glob) => globMatcher(glob)));
  return (path) =>
    named.size + globs.length > 0 &&
    ancestors(path).some((own) => named.has(own) || matchers().some((matches) => matches(own)));
}

type Span = Pick<Call, "start" | "end"> & { lingers?: boolean };

/** Undefined for a call that waited for approval and never ran. `later` is what the journal has after it. */
function spanOf(call: EntryOf<"call">, later: readonly Entry[], turn: Turn): Span | undefined {
  const at = later.findIndex((entry) => (entry.is === "end" || entry.is === "call") && entry.key === call.key);
  const end = later[at];
  const movesOn = (entry: Entry): boolean => entry.is === "stop" || (entry.is === "call" && entry.agent === call.agent);
  const asked = later.find((entry) => entry.is === "asked" || (entry.is === "call" && entry.tool === call.tool));
  const wasAsked = call.asked || (asked?.is === "asked" && asked.tool === call.tool);
  if (end?.is !== "end") {
    // It was interrupted, or its client was killed.
    const next = later.find(movesOn)?.time ?? Infinity;
    return wasAsked ? undefined : { start: call.time, end: Math.min(next, call.time + call.limitMs) };
  }
  if (end.failed) return undefined;
  const began = wasAsked && end.durationMs !== undefined ? end.time - end.durationMs - HOOK_MS : call.time;
  const start = Math.max(call.time, began);
  if (call.anywhere || !turn.opening?.hasOtherHooks) return { start, end: end.time, lingers: end.lingers };
  // The client waits for all the hooks, so a formatter among them is done before the next call.
  return { start, end: Math.min(later.slice(at).find(movesOn)?.time ?? Infinity, end.time + OTHER_HOOKS_MS) };
}

/** `nextStart` is when its conversation's next turn began. Its commands can change the paths that it `worksAt`. */
export function callsOf(turn: Turn, nextStart: number, worksAt: (path: string) => boolean): Call[] {
  const { entries, id, session } = turn;
  const lastHeard = entries.reduce((latest, { time }) => Math.max(latest, time), turn.start);
  const begun = new Set(turn.all("call").map(({ key }) => key));
  return entries.flatMap((entry, index): Call[] => {
    const own = { turn: id, session };
    if (entry.is === "end" && !begun.has(entry.key)) {
      // It was under way when the user typed this turn's prompt.
      const start = Math.max(entries[index - 1]?.time ?? 0, entry.time - (entry.durationMs ?? Infinity) - HOOK_MS);
      const unknown = {
        what: "",
        anywhere: true,
        stages: false,
        lingersUntil: 0,
        names: () => false,
        reaches: worksAt,
      };
      return [{ ...own, ...unknown, start, end: entry.time }];
    }
    const span = entry.is === "call" && spanOf(entry, entries.slice(index + 1), turn);
    if (!span) return [];
    const { what, anywhere, stages, background } = entry;
    const end = Math.min(span.end, Math.max(nextStart, lastHeard));
    const lingersUntil = background || span.lingers ? lastHeard : 0;
    const reaches = (path: string): boolean => anywhere && worksAt(path);
    return [{ ...own, what, anywhere, stages, start: span.start, end, lingersUntil, names: namer(entry), reaches }];
  });
}

/** A call that names the file comes before those that merely ran at that moment, unless another conversation's began after it. */
export function causeOf(sighting: Sighting, calls: readonly Call[]): Cause {
  const { version, inIndex, changed, changedAfter } = sighting;
  if (changed === undefined) return { by: "nobody" };
  const latest = changed + (tickOf(changed) > 1000 ? tickOf(changed) : LAG_MS);
  // A file tool neither deletes nor moves, so it accounts only for a change that has a time of its own.
  const begun = calls.filter(({ start, anywhere }) => start <= latest && (anywhere || changedAfter === undefined));
  const naming = begun.filter(
    (call) =>
      call.end >= (changedAfter ?? changed) &&
      (inIndex ? call.stages && call.reaches(version.path) : call.names(version.path)),
  );
  const running = begun.filter(({ end, reaches }) => end >= changed && reaches(version.path));
  const call = naming.at(-1) ?? running.at(-1);
  const rivals = running.filter(({ start }) => naming.length === 0 || start > (call?.start ?? 0));
  const suspects = [...naming, ...rivals];
  if (suspects.some(({ session }) => session !== call?.session)) return { by: "several", calls: suspects };
  if (call) return { by: "call", call, isNamed: naming.length > 0 };
  const lingering = begun.filter(({ lingersUntil, reaches }) => lingersUntil >= changed && reaches(version.path));
  return lingering.length > 0 ? { by: "background", calls: lingering } : { by: "nobody" };
}

/** The calls that made a change, or may have. */
export function suspectsOf(cause: Cause): Call[] {
  if (cause.by === "nobody") return [];
  return cause.by === "call" ? [cause.call] : cause.calls;
}
