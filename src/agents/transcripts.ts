/** Where each agent keeps its conversations. */

import type { World } from "../services/world.js";
import type { Json } from "../system/data.js";
import { projectsFolder } from "./claude-code/locations.js";
import { codexTranscripts } from "./codex/transcript.js";
import { geminiTranscripts } from "./gemini/transcript.js";

export interface TranscriptFormat {
  agent: string;
  folder(world: World): string;
  /** The session that a file in that folder belongs to, if it is a transcript. */
  sessionOf(path: string): string | undefined;
  /** One of its lines as Claude Code would have written it. `memo` lasts from line to line. */
  translate?(entry: Json, memo: Json, path: string): Json[];
}

const claudeCode: TranscriptFormat = {
  agent: "claude",
  folder: projectsFolder,
  sessionOf: (path) =>
    (/\/([^/]+)\/subagents\/(?:.*\/)?agent-[^/]+\.jsonl$/.exec(path) ??
      (path.includes("/subagents/") ? undefined : /([^/]+)\.jsonl$/.exec(path)))?.[1],
};

export const TRANSCRIPT_FORMATS: readonly TranscriptFormat[] = [claudeCode, codexTranscripts, geminiTranscripts];
