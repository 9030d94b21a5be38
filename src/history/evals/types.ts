/** The evals API's types. */

import type { Analysis } from "../../effects/model.js";
import type { Json } from "../../system/data.js";
import type { TraceEntry } from "../sessions/model.js";

export interface EvalStats {
  turnCount: number;
  userCount: number;
  assistantCount: number;
  /** Calls that start a subagent are not counted. */
  toolCallCount: number;
  subagentCount: number;
  models: string[];
  /** Such as `3m 20s`. */
  duration: string;
}

export interface EvalContext {
  /** The raw lines of the session and of all its subagents. */
  entries: (Json & { _source: string })[];
  stats: EvalStats;
  projectName: string;
  sessionId: string;
  /** `session`, or `agent-<id>` in a subagent's run. */
  source: string;
  subagentType?: string;
  subagentDescription?: string;
  parentSessionId?: string;
  /** The same conversation, typed: each call has its result and the guard's verdict. */
  trace: TraceEntry[];
  /** The entries of `trace` that the guard did more about than to let them pass. */
  verdicts: TraceEntry[];
  /** The commands of a call and what they would do, as policies see them. */
  analyze(call: TraceEntry): Analysis;
}

export type Plain = string | number | boolean;
export type Maybe<T> = T | Promise<T>;

export interface EvalOutcome {
  pass: boolean;
  score?: number;
  message?: string;
  metadata?: Json;
}

export interface ActionOutcome {
  status: "success" | "error";
  output?: string;
  data?: Json;
  message?: string;
}

export interface ItemResult {
  name: string;
  durationMs: number;
  error?: string;
  skipped?: boolean;
}

export type EvalResult = ItemResult & EvalOutcome & { score: number };
export type EnrichResult = ItemResult & { data: Record<string, Plain> };
export type ActionResult = ItemResult & ActionOutcome;

export interface EnrichSummary<Own = EnrichResult> {
  results: Own[];
  totalDurationMs: number;
  errorCount: number;
  skippedCount: number;
}

export type EvalSummary = EnrichSummary<EvalResult> & { passCount: number; failCount: number };

export interface SessionSummaries {
  projectName: string;
  sessionId: string;
  evalSummary: EvalSummary;
  enrichSummary: EnrichSummary;
}

export type EvalCondition = (context: EvalContext) => Maybe<boolean>;

export interface ItemOptions {
  condition?: EvalCondition;
  scope?: "session" | "subagent" | "both";
  /** Narrows the subagents' runs. */
  subagentType?: string;
}

export interface Aggregate {
  collect(
    context: EvalContext & {
      evalResults: Record<string, EvalResult>;
      enrichResults: Record<string, EnrichResult["data"]>;
      filterValues: Record<string, Plain>;
    },
  ): Maybe<Json>;
  reduce(collected: { projectName: string; sessionId: string; values: Json }[]): Maybe<Json[]>;
}

/** The calls of a view, which return `Self`. */
export interface ViewCalls<Self> {
  filter(
    name: string,
    fn: (context: EvalContext) => Maybe<Plain>,
    options?: { label?: string; condition?: EvalCondition },
  ): Self;
  aggregate(name: string, definition: Aggregate, options?: { label?: string; condition?: EvalCondition }): Self;
}

// eslint-disable-next-line @typescript-eslint/no-empty-object-type -- an alias cannot name itself
export interface EvalView extends ViewCalls<EvalView> {}

export interface CachedItem {
  itemName: string;
  itemKind: string;
  projectName: string;
  sessionId: string;
  cachedAt: string;
  cachedValue: unknown;
}

export interface Login {
  username: string;
  password: string;
}

export interface App {
  eval(name: string, fn: (context: EvalContext) => Maybe<EvalOutcome>, options?: ItemOptions): App;
  enrich(name: string, fn: (context: EvalContext) => Maybe<Record<string, Plain>>, options?: ItemOptions): App;
  action(
    name: string,
    fn: (
      context: EvalContext & {
        evalResults: Record<string, EvalResult>;
        enrichmentResults: Record<string, EnrichResult>;
      },
    ) => Maybe<ActionOutcome>,
    options?: ItemOptions & { cache?: boolean },
  ): App;
  alert(name: string, fn: (summaries: SessionSummaries) => Maybe<unknown>): App;
  condition(fn: EvalCondition): App;
  queueCondition(fn: EvalCondition, options?: { cacheable?: boolean }): App;
  /** True computes the item again. */
  cacheInvalidation(fn: (cached: CachedItem) => Maybe<boolean>): App;
  dashboard: ViewCalls<App> & { view(name: string, options?: { label?: string }): EvalView };
  auth(options: { users: Login[] }): App;
  listen(port?: number, options?: { host?: string; open?: boolean }): Promise<void>;
}
