/**
 * A turn's journal, `snapshots/turns/<project>/<id>.jsonl`: when its calls ran, and how files were seen to change. It holds
 * facts alone. Who changed what is worked out when it is read, together with the journals of other conversations.
 */

import { closeSync } from "node:fs";
import { tryJson } from "../../system/data.js";
import { readIfPresent } from "../../system/files.js";
import { join } from "../../system/paths.js";
import { appendLine, openCreating } from "../../system/store.js";
import { fingerprint } from "../../system/text.js";
import { turnsFolder } from "../snapshots/expire.js";
import type { World } from "../world.js";
import type { Version } from "./versions.js";

export interface TurnRef {
  /** The name of its project's folder in the store. */
  place: string;
  id: string;
}

/** A path was seen to hold a version. */
export interface Sighting {
  version: Version;
  /** Of git's index, not the disk. `absent` then means that nothing is staged. */
  inIndex?: true;
  /** Its place among the path's other sightings. */
  at: number;
  /** When it came to be, if that is known. */
  changed?: number;
  /** Set when `changed` is only the latest that it can have been: then this is the earliest. */
  changedAfter?: number;
  stamp?: string;
  /** `checkpoint`: as the turn's checkpoint has it. `call`: just before a call that names it. */
  from?: "checkpoint" | "call";
  /** It is the version that was committed when the turn began. */
  isCommitted?: true;
}

export interface CallEntry {
  is: "call";
  key: string;
  /** The subagent that made it. */
  agent?: string;
  tool: string;
  /** The command or the tool's subject, masked. */
  what: string;
  /** What it says that it changes. */
  paths: string[];
  globs: string[];
  /** It may change files that it does not name. */
  anywhere: boolean;
  stages: boolean;
  background: boolean;
  /** It waits for the user's approval. */
  asked: boolean;
  /** The client ends it after this long. */
  limitMs: number;
  /** What was saved because this call would destroy it. */
  snapshot?: string;
}

export interface PromptEntry {
  is: "prompt";
  project: string;
  session?: string;
  /** Masked. */
  prompt: string;
  maxBytes: number;
  /** Other programs' hooks run after each edit, and may rewrite the file. */
  hasOtherHooks: boolean;
}

export type Entry = { time: number } & (
  | PromptEntry
  | { is: "tree"; root: string; checkpoint?: string; failure?: string }
  | CallEntry
  | { is: "asked"; tool: string }
  /** `lingers`: the client has moved it to the background. `failed`: an edit that was refused. */
  | { is: "end"; key: string; durationMs?: number; lingers?: true; failed?: true }
  /** `everywhere`: every tree and file of the turn was looked at. */
  | { is: "seen"; sightings: Sighting[]; everywhere?: true }
  | { is: "commits"; root: string; object: string }
  | { is: "told"; paths: string[] }
  /** The agent stopped, or the next prompt found it interrupted. */
  | { is: "stop" }
);

export type EntryOf<Kind extends Entry["is"]> = Entry & { is: Kind };

export const placeOf = (project: string): string => fingerprint(project);
export const placeFolder = (world: World, place: string): string => join(turnsFolder(world), place);
export const journalPath = (world: World, { place, id }: TurnRef): string =>
  join(placeFolder(world, place), `${id}.jsonl`);

/** Takes no room, so that even a full disk keeps the fact that there was a turn. */
export const createJournal = (world: World, ref: TurnRef): void =>
  closeSync(openCreating(journalPath(world, ref), "a"));

/** Each line is a checksum and an entry. It starts on a line of its own, even after one that was cut short. */
export function addEntry(world: World, ref: TurnRef, entry: Entry): void {
  const text = JSON.stringify(entry);
  appendLine(journalPath(world, ref), `\n${fingerprint(text)} ${text}`);
}

export function readJournal(world: World, ref: TurnRef): { entries: Entry[]; isWhole: boolean } {
  const lines = (readIfPresent(world.files, journalPath(world, ref), 256 << 20) ?? "").split("\n").filter(Boolean);
  const entries = lines.flatMap((line) => {
    const text = line.slice(line.indexOf(" ") + 1);
    return line.startsWith(`${fingerprint(text)} `) ? (tryJson(text) as Entry) : [];
  });
  return { entries, isWhole: entries.length === lines.length && entries[0]?.is === "prompt" };
}
