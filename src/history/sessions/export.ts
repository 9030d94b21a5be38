import { readLines } from "../../system/lines.js";
import { maskLine } from "../../services/transcripts/backup.js";
import type { SessionTrace } from "./trace.js";

/** A session's lines as they are stored, its subagents' after its own. */
export function* exportSession({ files, masker }: SessionTrace, { raw }: { raw: boolean }): Generator<string> {
  for (const { path } of files)
    for (const line of readLines(path)) if (line.trim()) yield `${raw ? line : maskLine(masker, line)}\n`;
}
