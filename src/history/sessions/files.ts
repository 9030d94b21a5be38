/** The transcripts on disk, and their entries. */

import { TRANSCRIPT_FORMATS } from "../../agents/transcripts.js";
import { entryOfText } from "../../services/transcripts/items.js";
import type { World } from "../../services/world.js";
import { asString, type Json, unique, UserError } from "../../system/data.js";
import { readLines, readRawLines } from "../../system/lines.js";
import { basename, join, relativeTo } from "../../system/paths.js";
import { bestEffort } from "../../system/store.js";
import { listSome } from "../../system/text.js";

export interface SessionFile {
  path: string;
  agent: string;
  session: string;
  /** `session`, or `agent-<id>` for a subagent's own file. */
  source: string;
  /** The name of its folder under the agent's. */
  folder: string;
  size: number;
  modifiedMs: number;
}

/** Version 2.0 put a subagent's file beside the sessions', and only its lines say whose it is. */
function parentOf(path: string): string | undefined {
  for (const line of readLines(path)) return asString(entryOfText(line)?.sessionId);
  return undefined;
}

/** Oldest first. With `projectsPath`, only Claude Code's transcripts in that folder. */
export function findSessionFiles(world: World, projectsPath?: string): SessionFile[] {
  const found: SessionFile[] = [];
  for (const format of projectsPath ? TRANSCRIPT_FORMATS.slice(0, 1) : TRANSCRIPT_FORMATS) {
    const root = world.files.real(projectsPath ?? format.folder(world));
    const walk = (folder: string, depth: number): void => {
      for (const name of world.files.list(folder)) {
        const path = join(folder, name);
        const own = world.files.info(path);
        const info = own?.kind === "link" ? world.files.info(world.files.real(path)) : own;
        if (info?.kind === "folder" && depth < 6 && name !== "tool-results") walk(path, depth + 1);
        const named = info?.kind === "file" ? bestEffort(() => format.sessionOf(path)) : undefined;
        if (!info || !named) continue;
        const source = name.startsWith("agent-") ? name.replace(/\.jsonl$/, "") : "session";
        const session = (named === source && bestEffort(() => parentOf(path))) || named;
        found.push({
          path,
          agent: format.agent,
          session,
          source,
          folder: depth === 0 ? basename(root) : relativeTo(root, path).split("/", 1)[0]!,
          size: info.size,
          modifiedMs: info.modifiedMs,
        });
      }
    };
    walk(root, 0);
  }
  return found.sort((a, b) => a.modifiedMs - b.modifiedMs);
}

/** How far a file has been read. */
export interface Cursor {
  offset: number;
  malformed: number;
  memo: Json;
}

export const newCursor = (): Cursor => ({ offset: 0, malformed: 0, memo: {} });

/** The entries after the cursor, which it moves. A last line that is still being written is left for next time. `needle` skips the lines without it. */
export function* entriesAfter(
  { path, agent }: Pick<SessionFile, "path" | "agent">,
  cursor: Cursor,
  { needle, onRead }: { needle?: string; onRead?: (bytes: number) => void } = {},
): Generator<Json> {
  const translate = TRANSCRIPT_FORMATS.find((format) => format.agent === agent)?.translate;
  for (const { bytes, end, isEnded } of readRawLines(path, cursor.offset, onRead)) {
    const isSkipped = isEnded && (bytes.length < 2 || (needle !== undefined && !translate && !bytes.includes(needle)));
    const entry = isSkipped ? undefined : entryOfText(bytes.toString());
    if (!entry && !isEnded) return;
    cursor.offset = end;
    if (entry) yield* translate ? translate(entry, cursor.memo, path) : [entry];
    else if (!isSkipped) cursor.malformed++;
  }
}

/** The files of the session with this id, or with the one id that starts so. Its own file comes first. */
export function filesOfSession(all: readonly SessionFile[], id: string): SessionFile[] {
  const ids = all.some(({ session }) => session === id)
    ? [id]
    : unique(all.flatMap(({ session }) => (id !== "" && session.startsWith(id) ? session : [])));
  if (ids.length > 1) throw new UserError(`Several sessions start with "${id}": ${listSome(ids)}.`, 2);
  if (ids.length === 0) throw new UserError(`There is no session "${id}". \`policy sessions\` lists them.`);
  return all
    .filter(({ session }) => session === ids[0])
    .sort((a, b) => Number(b.source === "session") - Number(a.source === "session"));
}

/** The folder that a conversation ran in. Its first lines, such as a title, may not name it. */
export function projectOf(file: Pick<SessionFile, "path" | "agent">): string | undefined {
  for (const { cwd } of entriesAfter(file, newCursor())) if (typeof cwd === "string") return cwd;
  return undefined;
}
