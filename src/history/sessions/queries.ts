/** Lists and searches the sessions. */

import { groupBy } from "../../system/data.js";
import { clip, oneLine } from "../../system/text.js";
import { type HistoryScope, type Totals, totalsOf, usageSlices } from "../usage/usage.js";
import { Archive } from "./archive.js";
import type { FileFacts } from "./indexer.js";

export interface SessionRecord extends Totals {
  id: string;
  agent: string;
  project: string;
  /** The name of its folder among the transcripts. */
  projectName: string;
  title: string;
  startedAt: string;
  endedAt: string;
  turns: number;
  /** The subagents' calls too, but not those that start one. */
  toolCalls: number;
  subagents: number;
  /** Lines that are malformed, or of a type that we do not know. */
  skippedLines: number;
}

/** Every word must occur. Each is quoted, so that none is read as an operator. */
const allOf = (words: string): string =>
  (words.match(/"[^"]+"|[^\s"]+/g) ?? []).map((word) => `"${word.replaceAll('"', "")}"`).join(" ") || '""';

/** These scripts put no spaces between words, so the index cannot tell where one starts. */
const UNSPACED = /[\u0e00-\u0eff\u3040-\u9fff]/;
const matching = (words: string): [condition: string, value: string] =>
  UNSPACED.test(words) ? ["instr(words.text, ?)", words.trim()] : ["words MATCH ?", allOf(words)];

// eslint-disable-next-line no-control-regex -- the marks that the query below asks for
const MARKED = /\x01([^\x02]*)\x02?/g;

const isoOf = (time: number): string => new Date(time).toISOString();

/** Newest first. */
export function listSessions(
  archive: Archive,
  { project = "", since = 0, until = Infinity, keyword }: HistoryScope & { keyword?: string } = {},
): Promise<SessionRecord[]> {
  return archive.ask("text", (db) => {
    const files = groupBy(db.all("SELECT session, facts FROM files WHERE facts IS NOT NULL"), ({ session }) =>
      String(session),
    );
    const counts = new Map(
      db
        .all("SELECT session || ' ' || kind AS key, count(*) AS count FROM items GROUP BY session, kind")
        .map(({ key, count }) => [key, Number(count)]),
    );
    const usage = groupBy(usageSlices(db), ({ session }) => session);
    const [condition, value] = matching(keyword ?? "");
    const found = keyword
      ? new Set(
          db
            .all(`SELECT DISTINCT session FROM words JOIN items ON id = words.rowid WHERE ${condition}`, value)
            .map(({ session }) => session),
        )
      : undefined;
    const records = [...files].flatMap(([id, rows]): SessionRecord[] => {
      const all = rows
        .map(({ facts }) => JSON.parse(String(facts)) as FileFacts)
        .sort((a, b) => Number(b.source === "session") - Number(a.source === "session"));
      const own = all[0]!;
      const [startedAt, endedAt] = [
        Math.min(...all.map((facts) => facts.startedAt ?? Infinity)),
        Math.max(...all.map((facts) => facts.endedAt ?? 0)),
      ];
      const title = own.title ?? own.firstPrompt ?? "";
      const count = (kind: string): number => counts.get(`${id} ${kind}`) ?? 0;
      const isWanted = !found || found.has(id) || `${id} ${title}`.toLowerCase().includes(keyword!.toLowerCase());
      if (
        !isWanted ||
        (endedAt === 0 && !title) ||
        endedAt < since ||
        (endedAt > 0 && startedAt > until) ||
        !(own.project ?? own.folder).includes(project)
      )
        return [];
      return [
        {
          id,
          agent: own.agent,
          project: own.project ?? own.folder,
          projectName: own.folder,
          title,
          startedAt: isoOf(Math.min(startedAt, endedAt)),
          endedAt: isoOf(endedAt),
          turns: count("prompt"),
          toolCalls: count("call"),
          subagents: Math.max(count("subagent"), all.filter(({ source }) => source !== "session").length),
          ...totalsOf(archive.prices, usage.get(id) ?? []),
          skippedLines: all.reduce((sum, { unknown, cursors }) => sum + unknown + cursors.text.malformed, 0),
        },
      ];
    });
    return records.sort((a, b) => b.endedAt.localeCompare(a.endedAt));
  });
}

export interface SearchHit {
  sessionId: string;
  entryId: string;
  kind: string;
  time: string;
  project: string;
  title: string;
  snippet: string;
  /** Where the words stand in the snippet. */
  marks: [start: number, end: number][];
}

/** Best first. */
export function searchSessions(
  archive: Archive,
  words: string,
  { project = "", since = 0, until = Number.MAX_SAFE_INTEGER, limit }: HistoryScope & { limit: number },
): Promise<SearchHit[]> {
  const [condition, value] = matching(words);
  return archive.ask("text", (db) => {
    const rows = db.all(
      `SELECT items.session, entry, kind, time, file, snippet(words, 0, char(1), char(2), '…', 24) AS snippet
      FROM words JOIN items ON items.id = words.rowid
      WHERE ${condition} AND time BETWEEN ? AND ? AND (?4 = '' OR file IN (SELECT id FROM files WHERE instr(facts ->> 'project', ?4)))
      ORDER BY ${UNSPACED.test(words) ? "time DESC" : "rank"} LIMIT ?5`,
      [value, since, until, project, limit],
    );
    return rows.map(({ session, entry, kind, time, file, snippet }) => {
      const stored = db.get(
        "SELECT facts FROM files WHERE id = ?1 OR session = ?2 ORDER BY facts ->> 'source' != 'session'",
        [Number(file), String(session)],
      );
      const facts = JSON.parse(String(stored?.facts)) as FileFacts;
      const marks: SearchHit["marks"] = [];

      const text = clip(oneLine(String(snippet)), 400).replace(
        MARKED,
        (_, word: string, at: number) => (
          marks.push([at - 2 * marks.length, at - 2 * marks.length + word.length]),
          word
        ),
      );
      return {
        sessionId: String(session),
        entryId: String(entry),
        kind: String(kind),
        time: isoOf(Number(time)),
        project: facts.project ?? facts.folder,
        title: facts.title ?? facts.firstPrompt ?? "",
        snippet: text,
        marks,
      };
    });
  });
}
