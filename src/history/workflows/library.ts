/** The index of the workflow records, which is a cache: lists and lexical search. */

import type { World } from "../../services/world.js";
import { stampOf } from "../../system/cache.js";
import { unique, UserError } from "../../system/data.js";
import { fingerprint } from "../../system/text.js";
import { type Database, Rebuild, withDatabase } from "../sessions/database.js";
import type { WorkflowMatch, WorkflowSummary } from "./record.js";
import { readWorkflowFile, workflowFiles, workflowsFolder } from "./store.js";

const LIBRARY_SCHEMA = `
CREATE TABLE state (stamp TEXT);
CREATE TABLE records (id INTEGER PRIMARY KEY, name TEXT UNIQUE, stamp TEXT, rating TEXT, tags TEXT, savedAt TEXT, summary TEXT, problem TEXT);
CREATE TABLE vectors (id INTEGER PRIMARY KEY, model TEXT, vector BLOB);
CREATE VIRTUAL TABLE words USING fts5 (title, tags, notes, body, content = '', contentless_delete = 1, tokenize = 'porter unicode61 remove_diacritics 2');`;

const STOP_WORDS = new Set(
  `a about all also an and any are as at be been but by can could did do does for from had has have how i if in into is it its just let lets me
  my need no not now of ok on or our please s should so some t than that the their them then there these they this to us want was we were what
  when where which why will with would yes you your`.split(/\s+/),
);
/** A long prompt is searched by its rarest words. */
const MOST_WORDS = 16;

/** Scripts that put no spaces between words are indexed in pairs of characters. */
const spaced = (text: string): string =>
  text.replace(
    /[\u0e00-\u0eff\u3040-\u9fff]{2,}/g,
    (run) =>
      ` ${[...run]
        .slice(1)
        .map((char, at) => run[at] + char)
        .join(" ")} `,
  );

function addRecord(db: Database, world: World, name: string, stamp: string): void {
  try {
    const { sessionId, title, project, savedAt, rating, useCase, tags, snapshot, context, ...notes } = readWorkflowFile(
      world,
      name,
    );
    const summary: WorkflowSummary = { sessionId, title, project, savedAt, rating, useCase, tags };
    const { lastInsertRowid } = db.run("INSERT INTO records VALUES (NULL, ?, ?, ?, ?, ?, ?, NULL)", [
      name,
      stamp,
      rating,
      JSON.stringify(tags),
      savedAt,
      JSON.stringify(summary),
    ]);
    const columns = [
      [title, useCase],
      tags,
      [notes.outcome, notes.approach, notes.reuseWhen, notes.watchouts],
      [context, ...snapshot.laterRequests],
    ];
    db.run("INSERT INTO words (rowid, title, tags, notes, body) VALUES (?, ?, ?, ?, ?)", [
      lastInsertRowid,
      ...columns.map((texts) => spaced(texts.join("\n"))),
    ]);
  } catch (error) {
    if (!(error instanceof UserError)) throw error;
    db.run("INSERT INTO records (name, stamp, problem) VALUES (?, ?, ?)", [name, stamp, error.message]);
  }
}

function updateLibrary(db: Database, world: World): void {
  const folder = workflowsFolder(world);
  const stamps = new Map(workflowFiles(world).map((name) => [name, stampOf(world.files, `${folder}/${name}`)]));
  const stamp = fingerprint([...stamps].join());
  if (db.get("SELECT stamp FROM state")?.stamp === stamp) return;
  for (const known of db.all("SELECT id, name, stamp FROM records")) {
    if (stamps.get(String(known.name)) === known.stamp) stamps.delete(String(known.name));
    else
      for (const table of ["records", "vectors", "words"])
        db.run(`DELETE FROM ${table} WHERE rowid = ?`, Number(known.id));
  }
  for (const [name, own] of stamps) addRecord(db, world, name, own);
  db.run("REPLACE INTO state (rowid, stamp) VALUES (1, ?)", stamp);
}

/** Brings the index up to date, then asks it. */
export function askLibrary<T>(world: World, query: (db: Database) => T): T {
  const attempt = (): T =>
    withDatabase(
      `${world.dataDir}/cache/sessions/1-workflows.sqlite`,
      LIBRARY_SCHEMA,
      (db) => (updateLibrary(db, world), query(db)),
    );
  try {
    return attempt();
  } catch (error) {
    if (error instanceof Rebuild) return attempt();
    throw error;
  }
}

export interface LibraryFilter {
  rating?: string;
  /** A record must have all of them. */
  tags?: readonly string[];
}

export const FITS_FILTER = `problem IS NULL AND (?1 = '' OR rating = ?1)
  AND (?2 = '[]' OR NOT EXISTS (SELECT value FROM json_each(?2) EXCEPT SELECT value FROM json_each(records.tags)))`;
export const filterValues = ({ rating = "", tags = [] }: LibraryFilter): string[] => [rating, JSON.stringify(tags)];

/** Newest first, and the files that cannot be read. */
export const listWorkflows = (
  world: World,
  filter: LibraryFilter = {},
): { workflows: WorkflowSummary[]; problems: string[] } =>
  askLibrary(world, (db) => ({
    workflows: db
      .all(`SELECT summary FROM records WHERE ${FITS_FILTER} ORDER BY savedAt DESC`, filterValues(filter))
      .map(({ summary }) => JSON.parse(String(summary)) as WorkflowSummary),
    problems: db.all("SELECT problem FROM records WHERE problem IS NOT NULL").map(({ problem }) => String(problem)),
  }));

export interface Ranked {
  name: string;
  score: number;
  coverage: number;
}

/** Best first, by BM25, with the best scored 1. */
export function rankByWords(db: Database, query: string, filter: LibraryFilter, limit: number): Ranked[] {
  const total = Number(db.get("SELECT count(*) AS count FROM records")?.count);
  const all = unique(
    spaced(query)
      .toLowerCase()
      .match(/[\p{L}\p{N}]+/gu) ?? [],
  )
    .filter((word) => !STOP_WORDS.has(word))
    .slice(0, 200)
    .map((word) => {
      const count = Number(db.get("SELECT count(*) AS count FROM words WHERE words MATCH ?", `"${word}"`)?.count);
      return { term: `"${word}"`, count, weight: Math.log(1 + (total + 1) / Math.max(1, count)) };
    });
  const known = all.filter(({ count }) => count > 0).sort((a, b) => a.count - b.count);
  if (known.length === 0) return [];
  const rows = db.all(
    `SELECT id, name, -bm25(words, 5, 5, 3, 1) AS score FROM words JOIN records ON id = words.rowid
     WHERE words MATCH ?3 AND ${FITS_FILTER} ORDER BY score DESC LIMIT ?4`,
    [
      ...filterValues(filter),
      known
        .slice(0, MOST_WORDS)
        .map(({ term }) => term)
        .join(" OR "),
      limit,
    ],
  );
  const weightOf = (words: typeof all): number => words.reduce((sum, { weight }) => sum + weight, 0);
  return rows.map(({ id, name, score }) => ({
    name: String(name),
    score: Number(score) / Number(rows[0]!.score),
    coverage:
      weightOf(
        known.filter(({ term }) => db.get("SELECT 1 FROM words WHERE words MATCH ? AND rowid = ?", [term, Number(id)])),
      ) / weightOf(all),
  }));
}

export const matchesOf = (world: World, ranked: readonly Ranked[]): WorkflowMatch[] =>
  ranked.map(({ name, score, coverage }) => {
    const { sessionId, title, project, savedAt, rating, useCase, tags, context } = readWorkflowFile(world, name);
    return { sessionId, title, project, savedAt, rating, useCase, tags, score, coverage, context };
  });

/** The good workflows that are closest to a text, by its words alone. */
export function findWorkflows(world: World, text: string, limit: number): WorkflowMatch[] {
  if (world.dryRun || workflowFiles(world).length === 0) return [];
  return matchesOf(
    world,
    askLibrary(world, (db) => rankByWords(db, text, { rating: "good" }, limit)),
  );
}
