/** Puts what was appended to a transcript into the index. */

import { subjectOf } from "../../engine/context/event.js";
import { maskedExcerpt } from "../../services/secrets/excerpt.js";
import type { ToldSecret } from "../../services/secrets/told.js";
import { innerEntry, itemsOfEntry, type LineItem, startsSubagentCall } from "../../services/transcripts/items.js";
import { asArray, asString, type Json, once, tryJson } from "../../system/data.js";
import { markAt } from "../../system/lines.js";
import { clip, fingerprint, oneLine } from "../../system/text.js";
import type { Database } from "./database.js";
import { type Cursor, entriesAfter, newCursor, projectOf, type SessionFile } from "./files.js";
import type { ProjectMaskers } from "./masking.js";

/** `usage` has each model call once, and `items` each prompt, reply and tool call. `words` holds their masked text, by the same rowid. */
export const SCHEMA = `
  CREATE TABLE files (id INTEGER PRIMARY KEY, path TEXT UNIQUE, session TEXT, usageStamp TEXT, textStamp TEXT, facts TEXT);
  CREATE TABLE usage (key TEXT PRIMARY KEY, file INTEGER, session TEXT, project TEXT, time INTEGER, model TEXT, fast INTEGER,
    input INTEGER, output INTEGER, cacheWrite INTEGER, cacheWriteHour INTEGER, cacheRead INTEGER) WITHOUT ROWID;
  CREATE TABLE items (id INTEGER PRIMARY KEY, key TEXT UNIQUE, file INTEGER, session TEXT, kind TEXT, entry TEXT, time INTEGER);
  CREATE INDEX itemsBySession ON items (session, kind);
  CREATE VIRTUAL TABLE words USING fts5 (text, tokenize = 'porter unicode61 remove_diacritics 2');`;

export const ADD_USAGE = `INSERT INTO usage VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?) ON CONFLICT DO UPDATE SET input = excluded.input, output = excluded.output,
  cacheWrite = excluded.cacheWrite, cacheWriteHour = excluded.cacheWriteHour, cacheRead = excluded.cacheRead WHERE excluded.output >= output`;

/** `usage` reads only the lines that count tokens, which is several times quicker. */
export type Depth = "usage" | "text";

/** What is known of one file. */
export interface FileFacts extends Pick<SessionFile, "agent" | "source" | "folder"> {
  cursors: Record<Depth, Cursor>;
  mark?: string;
  /** The rules and patterns that all of its text was masked by. */
  maskedBy?: string[];
  told?: ToldSecret[];
  project?: string;
  title?: string;
  firstPrompt?: string;
  startedAt?: number;
  endedAt?: number;
  unknown: number;
}

const LONGEST_TEXT = 20_000;

export const stampOfFile = ({ size, modifiedMs }: SessionFile): string => `${size} ${modifiedMs}`;

/** An entry's name in the trace and in links. */
export const entryIdOf = (entry: Json, item: LineItem): string =>
  item.kind === "call" && item.id
    ? item.id
    : `${asString(innerEntry(entry).uuid) ?? fingerprint(`${item.time} ${JSON.stringify(item).slice(0, 2000)}`)}${item.kind === "thinking" ? "-thinking" : ""}`;

export function forgetText(db: Database, file: number): void {
  db.run("DELETE FROM words WHERE rowid IN (SELECT id FROM items WHERE file = ?)", file);
  db.run("DELETE FROM items WHERE file = ?", file);
}

/** Drops the text that was indexed before a rule or a pattern came, so that it is read and masked again. Usage stays. */
export function forgetUndermasked(db: Database, maskers: ProjectMaskers): void {
  const groups = db.all(
    `SELECT facts ->> 'project' AS project, facts ->> 'maskedBy' AS maskedBy, json_group_array(id) AS ids
     FROM files WHERE textStamp IS NOT NULL GROUP BY 1, 2`,
  );
  const files = groups.flatMap(({ project, maskedBy, ids }) => {
    const used = asArray(tryJson(asString(maskedBy)));
    const isCurrent = maskers.of(asString(project)).rules.every((rule) => used.includes(rule));
    return isCurrent ? [] : asArray(tryJson(asString(ids))).map(Number);
  });
  for (const file of files) {
    forgetText(db, file);
    db.run(
      `UPDATE files SET textStamp = NULL, facts = json_set(json_remove(facts, '$.maskedBy', '$.title', '$.firstPrompt'),
         '$.cursors.text', json(?), '$.unknown', 0) WHERE id = ?`,
      [JSON.stringify(newCursor()), file],
    );
  }
  // Deleted words would stay in the search tree and on free pages.
  if (files.length > 0) db.exec("INSERT INTO words (words) VALUES ('optimize'); COMMIT; VACUUM; BEGIN");
}

export interface IndexRun {
  depth: Depth;
  /** Every session that has a file. */
  sessions: ReadonlySet<string>;
  maskers: ProjectMaskers;
  onRead(bytes: number): void;
}

export function indexFile(db: Database, file: SessionFile, { depth, sessions, maskers, onRead }: IndexRun): void {
  const { path, agent, source, folder } = file;
  const row = db.get(
    "INSERT INTO files (path, session) VALUES (?, ?) ON CONFLICT DO UPDATE SET session = excluded.session RETURNING id, facts",
    [path, file.session],
  )!;
  const id = Number(row.id);
  let facts = tryJson(asString(row.facts)) as FileFacts | undefined;
  if (facts && facts.mark !== markAt(path, facts.cursors.usage.offset)) {
    forgetText(db, id);
    db.run("DELETE FROM usage WHERE file = ?", id);
    facts = undefined;
  }
  facts ??= { agent, source, folder, cursors: { usage: newCursor(), text: newCursor() }, unknown: 0 };
  const cursor = facts.cursors[depth];
  const laterProject = once(() => projectOf(file));
  const [addUsage, addItem, addWords] = [
    ADD_USAGE,
    "INSERT OR IGNORE INTO items VALUES (NULL, ?, ?, ?, ?, ?, ?)",
    "INSERT INTO words (rowid, text) VALUES (?, ?)",
  ].map((sql) => db.prepare(sql));
  try {
    for (const entry of entriesAfter(file, cursor, { needle: depth === "usage" ? '"usage"' : undefined, onRead })) {
      // A resumed conversation repeats lines that are another session's.
      const session = sessions.has(String(entry.sessionId)) ? String(entry.sessionId) : file.session;
      facts.project ??= asString(entry.cwd);
      for (const item of itemsOfEntry(entry)) {
        const time = item.time ?? facts.endedAt ?? Math.round(file.modifiedMs);
        if (item.kind === "usage")
          addUsage!.run([
            item.id,
            id,
            session,
            facts.project ?? folder,
            time,
            item.model,
            item.fast,
            item.input,
            item.output,
            item.cacheWrite,
            item.cacheWriteHour,
            item.cacheRead,
          ]);
        if (depth === "usage") continue;
        if (item.time && session === file.session)
          Object.assign(facts, {
            startedAt: Math.min(facts.startedAt ?? time, time),
            endedAt: Math.max(facts.endedAt ?? 0, time),
          });
        if (item.kind === "unknown") facts.unknown++;
        const masked = (text: string): string =>
          maskedExcerpt(maskers.of(facts.project ?? laterProject(), facts.told), text, LONGEST_TEXT);
        if (item.kind === "prompt")
          facts.told = maskers.afterPrompt(facts.project ?? laterProject(), facts.told ?? [], item.text);
        if (item.kind === "title") facts.title = clip(oneLine(masked(item.text)), 200);
        if (item.kind !== "prompt" && item.kind !== "reply" && item.kind !== "call") continue;
        const isSubagent = item.subagent || source !== "session";
        const kind =
          item.kind === "call"
            ? startsSubagentCall(item.tool)
              ? "subagent"
              : "call"
            : item.kind === "prompt" && isSubagent
              ? "brief"
              : item.kind;
        const name = entryIdOf(entry, item);
        const { changes, lastInsertRowid } = addItem!.run([`${kind} ${name}`, id, session, kind, name, time]);
        const text = masked(item.kind === "call" ? subjectOf({ toolInput: item.input, payload: {} }) : item.text);
        if (kind === "prompt") facts.firstPrompt ??= clip(oneLine(text), 200);
        if (changes > 0 && text) addWords!.run([lastInsertRowid, text.replaceAll("\0", " ")]);
      }
    }
  } finally {
    for (const statement of [addUsage, addItem, addWords]) statement?.finalize();
  }
  if (depth === "text") {
    const { rules } = maskers.of(facts.project);
    facts.cursors.usage = cursor;
    facts.maskedBy = facts.maskedBy?.filter((rule) => rules.includes(rule)) ?? rules;
  }
  facts.mark = markAt(path, facts.cursors.usage.offset);
  db.run(`UPDATE files SET facts = ?1, usageStamp = ?2${depth === "text" ? ", textStamp = ?2" : ""} WHERE id = ?3`, [
    JSON.stringify(facts),
    stampOfFile(file),
    id,
  ]);
}
