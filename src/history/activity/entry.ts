/** One line of the activity log. The files are `activity/<day>.jsonl`, and `activity/<day>-<n>.jsonl` for a busy day's earlier parts. */
export interface Entry {
  /** The format's version. */
  v: 1;
  time: string;
  event: string;
  tool?: string;
  session?: string;
  project: string;
  verdict: string;
  policies: string[];
  reason?: string;
  summary: string;
  durationMs: number;
  snapshot?: string;
  /** The agent's id for the tool call. */
  call?: string;
  /** Names the stop for `policy allow`. */
  stop?: string;
  /** The stop that an ask was recorded as, until the user approved it. It is written with the end of the call. */
  approved?: string;
  agent?: string;
  failures?: string[];
}

/** How every line starts. After a torn write, the next entry is found by it. */
export const ENTRY_START = '{"v":1,"time":"';

export const activityFolder = (dataDir: string): string => `${dataDir}/activity`;

/** The log's files, oldest first. A day's numbered parts sort before its current file. */
export const isLogFile = (name: string): boolean => /^\d{4}-\d\d-\d\d(?:-\d+)?\.jsonl$/.test(name);
