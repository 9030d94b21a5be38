/** `policy statusline`: one line for the bottom of Claude Code. It never fails, since the client would then show nothing. */

import { catalogue } from "../../../policies/index.js";
import { readStatusInput, type StatusInput, usersStatusCommand } from "../../agents/claude-code/status-line.js";
import { Config } from "../../engine/config/config.js";
import { coreOffNotice } from "../../engine/config/core.js";
import { readEntries } from "../../history/activity/read.js";
import { countStops } from "../../history/activity/stats.js";
import { addMark, readMarks } from "../../history/sessions/marks.js";
import { readStdin } from "../../runtime/hook/payload.js";
import { asRegistered } from "../../runtime/install/install.js";
import { itemsOfLine } from "../../services/transcripts/items.js";
import { realWorld, type World } from "../../services/world.js";
import { decode } from "../../system/encoding.js";
import { inShell } from "../../system/exec.js";
import { formatReading, formatTime } from "../../system/format.js";
import { bestEffort, DAY_MS } from "../../system/store.js";
import { say, sayJson } from "./terminal.js";
import type { CommonOptions } from "./workspace.js";

/** A prompt is in the transcript a moment before its hook has finished. */
const GRACE_MS = 15_000;
const OWN_LINE_MS = 3000;

function guardState(world: World, { session, transcript, folder }: StatusInput): string[] {
  if (!session) return ["guard unknown: no session id"];
  const since = new Date(world.now() - 7 * DAY_MS).toISOString();
  const heard = [...readEntries(world, { session, since })]
    .map(({ entry }) => entry)
    .filter((entry) => entry.session === session);
  const lines = (transcript && world.files.tail(transcript, 256 << 10)?.split("\n")) || [];
  const work = lines
    .flatMap((line) => itemsOfLine(line) ?? [])
    .filter(({ kind }) => kind === "prompt" || kind === "call");
  const settled = work.findLast(({ time = 0 }) => time < world.now() - GRACE_MS)?.time ?? 0;
  if (!heard[0]) return ["guard OFF: no hook has reached it (policy doctor)"];
  if (Date.parse(heard[0].time) < settled - GRACE_MS)
    return [`guard OFF: no hook since ${formatTime(heard[0].time)} (policy doctor)`];
  const stopped = countStops(heard);
  const config = new Config(world, catalogue, folder ?? heard[0].project);
  const state = coreOffNotice(asRegistered(config)) ? "core protection OFF (policy doctor)" : "guard on";
  return [state, ...(stopped > 0 ? [`${stopped} stopped`] : [])];
}

function record(world: World, { session, figures }: StatusInput): void {
  const last = session && readMarks(world, session, 4096).findLast((mark) => mark.kind === "status");
  if (session && formatReading(figures).join() !== formatReading(last || {}).join())
    addMark(world, session, { kind: "status", ...figures });
}

export function statusLine({
  beside,
  besideGlobal,
  json,
}: CommonOptions & { beside?: string; besideGlobal?: boolean }): number {
  const world = realWorld(process.env);
  const text = process.stdin.isTTY ? "" : decode(readStdin().bytes);
  const input = readStatusInput(text);
  bestEffort(() => record(world, input));
  const ours = [
    ...(bestEffort(() => guardState(world, input)) ?? ["guard unknown: its log cannot be read"]),
    ...formatReading(input.figures),
  ].join(" · ");
  if (json) return (sayJson({ line: ours, ...input.figures }), 0);
  const command = beside ?? (besideGlobal ? usersStatusCommand(world) : undefined);
  const own = command
    ? world.exec(...inShell(command, "posix"), { input: text, timeoutMs: OWN_LINE_MS, env: world.env }).stdout.trimEnd()
    : "";
  say(own ? `${own} · ${ours}` : ours);
  return 0;
}
