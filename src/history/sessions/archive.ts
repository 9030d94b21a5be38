/** All the conversations on this machine, and the index that answers questions about them. */

import { projectsFolder } from "../../agents/claude-code/locations.js";
import { Setup } from "../../engine/setup.js";
import { entryOfText } from "../../services/transcripts/items.js";
import type { World } from "../../services/world.js";
import { asArray, codeOf, messageOf } from "../../system/data.js";
import { readLines } from "../../system/lines.js";
import { appendLine } from "../../system/store.js";
import { fingerprint } from "../../system/text.js";
import { pause } from "../../system/time-limit.js";
import { loadPrices, type Prices } from "../usage/prices.js";
import { type Database, Rebuild, withDatabase } from "./database.js";
import { filesOfSession, findSessionFiles, type SessionFile } from "./files.js";
import {
  ADD_USAGE,
  type Depth,
  forgetText,
  forgetUndermasked,
  indexFile,
  type IndexRun,
  SCHEMA,
  stampOfFile,
} from "./indexer.js";
import { ProjectMaskers } from "./masking.js";
import { SessionTrace } from "./trace.js";

/** Others get their turn at the index after this much. */
const BATCH_BYTES = 16 << 20;

export interface Progress {
  advance(bytes: number): void;
  clear(): void;
}

export interface ArchiveOptions {
  projectsPath?: string;
  /** Called when there is something to read, with its size. */
  progress?(total: number): Progress;
}

export class Archive {
  readonly world: World;
  readonly prices: Prices;
  /** The files that the last update could not read. */
  problems: string[] = [];
  readonly maskers: ProjectMaskers;
  private readonly path: string;
  /** Where the usage of deleted transcripts is kept, since a rebuilt index could not find it again. */
  private readonly ledger: string;
  private queue: Promise<unknown> = Promise.resolve();

  constructor(
    readonly setup: Setup,
    readonly options: ArchiveOptions = {},
  ) {
    const world = (this.world = setup.world);
    const name = fingerprint(options.projectsPath ?? projectsFolder(world));
    this.path = `${world.dataDir}/cache/sessions/1-${name}.sqlite`;
    this.ledger = `${world.dataDir}/usage/${name}.jsonl`;
    this.maskers = new ProjectMaskers(setup);
    this.prices = loadPrices(setup.config);
  }

  files(): SessionFile[] {
    return findSessionFiles(this.world, this.options.projectsPath);
  }

  /** Read from its files, with no need of the index. */
  trace(id: string, files = this.files()): SessionTrace {
    return new SessionTrace(this).refresh(filesOfSession(files, id));
  }

  /** Brings the index up to date, then asks it. */
  ask<T>(depth: Depth, query: (db: Database) => T): Promise<T> {
    const attempt = async (): Promise<T> => (await this.update(depth), withDatabase(this.path, SCHEMA, query));
    const answer = this.queue
      .then(attempt)
      .catch((error: unknown) => (error instanceof Rebuild ? attempt() : Promise.reject(error as Error)));
    this.queue = answer.catch(() => {});
    return answer;
  }

  private retire(db: Database, file: number): void {
    const rows = db.all("SELECT * FROM usage WHERE file = ?", file).map((row) => Object.values({ ...row, file: 0 }));
    if (rows.length > 0) appendLine(this.ledger, JSON.stringify({ version: 1, rows }));
    db.run("UPDATE usage SET file = 0 WHERE file = ?", file);
    forgetText(db, file);
    db.run("DELETE FROM files WHERE id = ?", file);
  }

  private async update(depth: Depth): Promise<void> {
    const files = this.files();
    const paths = new Set(files.map(({ path }) => path));
    const stale = withDatabase(this.path, SCHEMA, (db) => {
      if (depth === "text") forgetUndermasked(db, this.maskers);
      const known = db.all(`SELECT id, path, ${depth}Stamp AS stamp FROM files`);
      if (known.length === 0 && this.world.files.info(this.ledger))
        for (const line of readLines(this.ledger))
          for (const row of asArray(entryOfText(line)?.rows)) db.run(ADD_USAGE, row as string[]);
      for (const { id, path } of known) if (!paths.has(String(path))) this.retire(db, Number(id));
      const stamps = new Map(known.map(({ path, stamp }) => [path, stamp]));
      return files.filter((file) => stamps.get(file.path) !== stampOfFile(file));
    });
    const progress =
      stale.length > 0 ? this.options.progress?.(stale.reduce((sum, { size }) => sum + size, 0)) : undefined;
    let read = 0;
    const indexing: IndexRun = {
      depth,
      sessions: new Set(files.map(({ session }) => session)),
      maskers: this.maskers,
      onRead: (bytes) => ((read += bytes), progress?.advance(bytes)),
    };
    this.problems = [];
    while (stale.length > 0) {
      read = 0;
      withDatabase(this.path, SCHEMA, (db) => {
        for (let file; read < BATCH_BYTES && (file = stale.shift());) {
          try {
            indexFile(db, file, indexing);
          } catch (error) {
            if (!codeOf(error)) throw error;
            this.problems.push(`${file.path} could not be read: ${messageOf(error)}`);
          }
        }
      });
      await pause(stale.length > 0 ? 6 : 0);
    }
    progress?.clear();
  }
}
