/** Follows an ask to its end. No event says that the user approved one, but a call that has run was approved. */
import { renameSync } from "node:fs";
import type { World } from "../services/world.js";
import { asString } from "../system/data.js";
import { fingerprint } from "../system/text.js";
import type { HookEvent } from "./context/event.js";
import { stopsFolder } from "./passes.js";

interface Ask {
  call: string;
  stop: string;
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

export function noteAsk(world: World, event: HookEvent, stop: string): void {
  world
    .state(event.sessionId)
    .update<Ask[]>(KEY, (asks = []) => [...asks.slice(-MOST_KEPT), { call: callOf(event), stop }]);
}

/** For a call that has run: takes back the stop that its ask was recorded as, and returns that stop's id. */
export function settleAsk(world: World, event: HookEvent): string | undefined {
  const state = world.state(event.sessionId);
  const open = state.get<Ask[]>(KEY) ?? [];
  const call = open.length > 0 ? callOf(event) : undefined;
  const stops = open.filter((ask) => ask.call === call).map(({ stop }) => stop);
  if (stops.length === 0) return undefined;
  state.update<Ask[]>(KEY, (asks = []) => asks.filter(({ stop }) => !stops.includes(stop)));
  for (const stop of stops) renameSync(`${stopsFolder(world)}/${stop}.json`, approvedPath(world, stop));
  return stops.at(-1);
}
