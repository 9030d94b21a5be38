/** Reads the activity log, newest first, touching only as much of it as is asked for. */
import { wasApproved } from "../../engine/asks.js";
import { asRecord, codeOf, tryJson, UserError } from "../../system/data.js";
import { readLinesBackwards } from "../../system/lines.js";
import { join } from "../../system/paths.js";
import { DAY_MS } from "../../system/store.js";
import type { World } from "../../services/world.js";
import { activityFolder, type Entry, ENTRY_START, isLogFile } from "./entry.js";

export interface Filter {
  /** Any of these. */
  verdicts?: string[];
  event?: string;
  policy?: string;
  /** A part of the project's path. */
  project?: string;
  /** The start of a session's id. */
  session?: string;
  /** ISO times. */
  since?: string;
  until?: string;
}

export interface Located {
  entry: Entry;
  /** Its file and offset. Pass it as `before` to read on from here. */
  cursor: string;
}

const UNITS: Record<string, number> = { s: 1000, m: 60_000, h: 3_600_000, d: DAY_MS, w: 7 * DAY_MS };

/** `90m`, `2d` or a date, as an ISO time. */
export function parseTime(text: string, now: number): string {
  const [, count, unit = ""] = /^(\d+(?:\.\d+)?) ?([smhdw])$/.exec(text) ?? [];
  const time = count
    ? Math.max(0, now - Number(count) * (UNITS[unit] ?? 0))
    : /^\d{4}-\d\d/.test(text)
      ? Date.parse(text)
      : NaN;
  if (Number.isNaN(time))
    throw new UserError(`"${text}" is no time. Use an age such as 30m, 12h or 7d, or a date such as 2026-01-31.`, 2);
  return new Date(time).toISOString();
}

/** A torn write leaves half an entry with the next one glued to it. */
export function entryOfLine(line: string): Entry | undefined {
  const entry = asRecord(tryJson(line.slice(Math.max(0, line.lastIndexOf(ENTRY_START)))));
  const isWhole =
    ["time", "event", "verdict", "project", "summary"].every((key) => typeof entry[key] === "string") &&
    Array.isArray(entry.policies);
  return isWhole ? (entry as unknown as Entry) : undefined;
}

export function passes(entry: Entry, { verdicts, event, policy, project, session, since, until }: Filter): boolean {
  return (
    (!verdicts || verdicts.includes(entry.verdict)) &&
    (!event || entry.event.toLowerCase() === event.toLowerCase()) &&
    (!policy || entry.policies.includes(policy)) &&
    (!project || entry.project.includes(project)) &&
    (!session || entry.session?.startsWith(session) === true) &&
    (!since || entry.time >= since) &&
    (!until || entry.time <= until)
  );
}

export function* readEntries({ files, dataDir }: World, filter: Filter = {}, before?: string): Generator<Located> {
  const folder = activityFolder(dataDir);
  const [lastFile, offset] = before?.split(":") ?? [];
  // Looking for a text in a line is far cheaper than parsing it.
  const needles = filter.verdicts?.map((verdict) => `"verdict":"${verdict}"`) ?? [
    filter.policy ? JSON.stringify(filter.policy) : JSON.stringify(filter.session ?? "").slice(1, -1),
  ];
  for (const name of files.list(folder).filter(isLogFile).reverse()) {
    const day = name.slice(0, 10);
    if (filter.since && day < filter.since.slice(0, 10)) return;
    if ((lastFile && name > lastFile) || (filter.until && day > filter.until.slice(0, 10))) continue;
    try {
      for (const { line, offset: at } of readLinesBackwards(
        join(folder, name),
        name === lastFile ? Number(offset) : Infinity,
      )) {
        const entry = needles.some((needle) => line.includes(needle)) ? entryOfLine(line) : undefined;
        if (entry && passes(entry, filter)) yield { entry, cursor: `${name}:${at}` };
      }
    } catch (error) {
      // The file was rotated or pruned meanwhile.
      if (codeOf(error) !== "ENOENT") throw error;
    }
  }
}

export function readPage(world: World, filter: Filter, limit: number, before?: string): Located[] {
  const page: Located[] = [];
  for (const located of readEntries(world, filter, before)) if (page.push(located) >= limit) break;
  return page;
}

/** An ask's entry is written before its answer. Once it is approved, it names no stop. */
export const withApproval = (world: World, entry: Entry): Entry =>
  entry.stop && wasApproved(world, entry.stop) ? { ...entry, stop: undefined, approved: entry.stop } : entry;
