/** The entries of a trace. Part of the public types. */

import type { Json } from "../../system/data.js";
import type { Entry } from "../activity/entry.js";

/** What the guard said at one event of a call. */
export type GuardNote = Pick<Entry, "event" | "verdict" | "policies" | "reason" | "snapshot" | "stop">;

export interface TraceEntry {
  id: string;
  kind: "prompt" | "reply" | "thinking" | "call" | "compaction" | "system";
  /** `session`, or `agent-<id>`. */
  source: string;
  /** Milliseconds. */
  time?: number;
  /** For a call, what it is about. */
  text: string;
  /** What kind of system event it is. */
  label?: string;
  tool?: string;
  input?: Json;
  /** `refused`: it never ran. */
  result?: { text: string; failed: boolean; refused: boolean; time?: number };
  durationMs?: number;
  /** Null when the guard has no record of the call. */
  verdict?: string | null;
  guard?: GuardNote[];
  /** The source of the subagent that this call started. */
  subagent?: string;
}

export interface Subagent {
  source: string;
  type?: string;
  description?: string;
  /** The id of the call that started it. */
  call?: string;
}

/** An ask counts only once it has been refused. */
export const wasStopped = ({ verdict, result }: TraceEntry): boolean =>
  verdict === "deny" || verdict === "halt" || (verdict === "ask" && result?.refused === true);
