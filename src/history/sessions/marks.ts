/** What we add to a conversation's timeline: the agent's notes, and the status line's readings. `marks/<session>.jsonl` */

import { safeName } from "../../services/state.js";
import type { World } from "../../services/world.js";
import { asRecord, tryJson } from "../../system/data.js";
import { appendLine } from "../../system/store.js";

export const NOTE_KINDS = ["plan", "decision", "verification"] as const;

export interface NoteMark {
  kind: (typeof NOTE_KINDS)[number];
  text: string;
}

/** Percentages, and dollars. */
export interface Reading {
  kind: "status";
  context?: number;
  fiveHour?: number;
  costUsd?: number;
}

export type Mark = (NoteMark | Reading) & { version: 1; time: number };

export const marksFolder = ({ dataDir }: World): string => `${dataDir}/marks`;
const marksPath = (world: World, session: string): string => `${marksFolder(world)}/${safeName(session)}.jsonl`;

export const addMark = (world: World, session: string, mark: NoteMark | Reading): void =>
  void appendLine(marksPath(world, session), JSON.stringify({ version: 1, time: world.now(), ...mark }));

export const readMarks = (world: World, session: string, maxBytes = 8 << 20): Mark[] =>
  (world.files.tail(marksPath(world, session), maxBytes) ?? "")
    .split("\n")
    .map((line) => asRecord(tryJson(line || undefined)))
    .filter(({ version }) => version === 1) as unknown as Mark[];
