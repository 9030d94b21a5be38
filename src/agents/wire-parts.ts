/** What several agents' answers have in common. */

import type { EventType } from "../engine/api/events.js";
import type { Json } from "../system/data.js";

export const sameNames = (...events: EventType[]): Record<string, EventType> =>
  Object.fromEntries(events.map((event) => [event, event]));

export const nested = (hookEventName: string, fields: Json): Json =>
  Object.values(fields).some((value) => value !== undefined)
    ? { hookSpecificOutput: { hookEventName, ...fields } }
    : {};

/** For an agent that shows a replaced output as if the call had failed. */
export const inPlaceOfOutput = (output: string): string =>
  `The call ran. This is its output, as changed by hook-policy:\n${output}`;
