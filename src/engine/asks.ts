/** Follows an ask to its end. No event says that the user approved one, but a call that has run was approved. */
import { renameSync } from "node:fs";
import type { World } from "../services/world.js";
import { asString } from "../system/data.js";
import { fingerprint } from "../system/text.js";
import type { HookEvent } from "./context/event.js";
import type { Scene } from "./context/scene.js";
import { diskHabits, type Habit } from "./habits.js";
import { stopsFolder } from "./passes.js";

interface Ask {
  call: string;
  stop: string;
  /** What an approval is remembered as, if it comes in the turn that began at `promptedAt`. */
  habits?: Habit[];
  promptedAt?: number;
}

const KEY = "asks";
const MOST_KEPT = 100;

/** Some agents give a call no id. */
const callOf = ({ payload, toolName, toolInput }: HookEvent): string =>
  asString(payload.tool_use_id) ?? fingerprint(JSON.stringify([toolName, toolInput]));

const approvedPath = (world: World, stop: string): string => `${stopsFolder(world)}/${stop}.approved`;

/** Known for as long as stops are kept. */
export const wasApproved = (world: World, stop: string): boolean =>
  world.files.info(approvedPath(world, stop)) !== undefined;

export function noteAsk(scene: Scene, stop: string, habits: Habit[]): void {
  const { world, event } = scene;
  const ask = { call: callOf(event), stop, habits, promptedAt: scene.heard().picture?.promptedAt };
  world.state(event.sessionId).update<Ask[]>(KEY, (asks = []) => [...asks.slice(-MOST_KEPT), ask]);
}

/** For a call that has run: takes back the stop that its ask was recorded as, and returns that stop's id. */
export function settleAsk(scene: Scene): string | undefined {
  const { world, event } = scene;
  const state = world.state(event.sessionId);
  const open = state.get<Ask[]>(KEY) ?? [];
  const call = open.length > 0 ? callOf(event) : undefined;
  const own = open.filter((ask) => ask.call === call);
  const stops = own.map(({ stop }) => stop);
  if (stops.length === 0) return undefined;
  // A call with no id may have been refused, and then asked for in a later prompt.
  for (const { habits = [], promptedAt } of own)
    if (event.payload.tool_use_id || promptedAt === scene.heard().picture?.promptedAt)
      habits.forEach(diskHabits(world).add);
  state.update<Ask[]>(KEY, (asks = []) => asks.filter(({ stop }) => !stops.includes(stop)));
  for (const stop of stops) renameSync(`${stopsFolder(world)}/${stop}.json`, approvedPath(world, stop));
  return stops.at(-1);
}
