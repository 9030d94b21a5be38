/** Tokens and cost, added up. */

import type { Tokens } from "../../services/transcripts/items.js";
import { groupBy, unique } from "../../system/data.js";
import { Archive } from "../sessions/archive.js";
import type { Database } from "../sessions/database.js";
import { costOf, type Prices, PRICES_DATE, tokenCount } from "./prices.js";

export const GROUPINGS = ["day", "month", "project", "model", "session"] as const;
export type Grouping = (typeof GROUPINGS)[number];

export interface Totals {
  tokens: number;
  inputTokens: number;
  outputTokens: number;
  cacheWriteTokens: number;
  cacheReadTokens: number;
  /** Of the models that have a price. Null when none of them has. */
  costUsd: number | null;
  models: string[];
  unpricedModels: string[];
  unpricedTokens: number;
}

export type ModelUse = Tokens & { model: string; fast: boolean };

export function totalsOf(prices: Prices, uses: readonly ModelUse[]): Totals {
  const sum = (count: (use: ModelUse) => number, among = uses): number =>
    among.reduce((total, use) => total + count(use), 0);
  const costs = new Map(uses.map((use) => [use, costOf(prices, use.model, use)]));
  const unpriced = uses.filter((use) => costs.get(use) === undefined);
  return {
    tokens: sum(tokenCount),
    inputTokens: sum(({ input }) => input),
    outputTokens: sum(({ output }) => output),
    cacheWriteTokens: sum(({ cacheWrite }) => cacheWrite),
    cacheReadTokens: sum(({ cacheRead }) => cacheRead),
    costUsd: uses.length > 0 && unpriced.length === uses.length ? null : sum((use) => costs.get(use) ?? 0),
    models: unique(uses.map(({ model }) => model)).sort(),
    unpricedModels: unique(unpriced.map(({ model }) => model)).sort(),
    unpricedTokens: sum(tokenCount, unpriced),
  };
}

export interface HistoryScope {
  /** A part of the project's path. */
  project?: string;
  /** Milliseconds. */
  since?: number;
  until?: number;
}

type Slice = ModelUse & { session: string; project: string; time: number };

/** By quarter of an hour, so that no slice crosses midnight in any time zone. */
export const usageSlices = (
  db: Database,
  { project = "", since = 0, until = Number.MAX_SAFE_INTEGER }: HistoryScope = {},
): Slice[] =>
  db.all(
    `SELECT session, project, model, fast, min(time) AS time, sum(input) AS input, sum(output) AS output, sum(cacheWrite) AS cacheWrite,
      sum(cacheWriteHour) AS cacheWriteHour, sum(cacheRead) AS cacheRead
    FROM usage WHERE time BETWEEN ? AND ? AND instr(project, ?) GROUP BY time / 900000, session, model, fast`,
    [since, until, project],
  ) as unknown as Slice[];

const localDay = (time: number): string =>
  new Date(time - new Date(time).getTimezoneOffset() * 60_000).toISOString().slice(0, 10);

export interface UsageReport {
  by: Grouping;
  pricesDate: string;
  total: Totals;
  /** Each also has its `key` under the grouping's name. */
  rows: (Totals & { key: string })[];
}

export async function usageReport(archive: Archive, by: Grouping, scope: HistoryScope): Promise<UsageReport> {
  const slices = await archive.ask("usage", (db) => usageSlices(db, scope));
  const groups = groupBy(slices, (slice) =>
    by === "day" ? localDay(slice.time) : by === "month" ? localDay(slice.time).slice(0, 7) : slice[by],
  );
  const rows = [...groups].map(([key, own]) => ({ key, [by]: key, ...totalsOf(archive.prices, own) }));
  rows.sort((a, b) =>
    by === "day" || by === "month" ? a.key.localeCompare(b.key) : (b.costUsd ?? 0) - (a.costUsd ?? 0),
  );
  return { by, pricesDate: PRICES_DATE, total: totalsOf(archive.prices, slices), rows };
}
