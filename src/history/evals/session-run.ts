/** One session's results: from the cache while neither the conversation nor the code has changed, and otherwise computed. */

import { readCached, writeCached } from "../../system/cache.js";
import { type Json, once, UserError } from "../../system/data.js";
import { bestEffort, withLock, writeAtomic } from "../../system/store.js";
import { fingerprint } from "../../system/text.js";
import { Archive } from "../sessions/archive.js";
import { projectOf, type SessionFile } from "../sessions/files.js";
import { stampOfFile } from "../sessions/indexer.js";
import type { Subagent } from "../sessions/model.js";
import { type Definition, keyOfItem } from "./app.js";
import { actionResultOf, byName, enrichResultOf, enrichSummaryOf, evalResultOf, evalSummaryOf } from "./results.js";
import { type Computed, Suite, type SuiteItem } from "./suite.js";
import type { ActionResult, CachedItem, SessionSummaries } from "./types.js";

export interface ScopeReport extends Pick<SessionSummaries, "evalSummary" | "enrichSummary"> {
  source: string;
  /** Each has its result once it has run. */
  actions: { name: string; result?: ActionResult }[];
}

export interface SessionReport extends ScopeReport, SessionSummaries {
  subagents: (ScopeReport & { agentId: string; subagentType?: string; subagentDescription?: string })[];
  /** By the key of each filter, and of each aggregate. */
  values: Record<string, unknown>;
}

interface Stored {
  stamp: string;
  items: Record<string, Computed & { at: number }>;
  /** Whether every eval, enrichment, filter and collection is there. */
  isComplete?: boolean;
}

export const stampOfSession = (suite: Suite, files: readonly SessionFile[]): string =>
  fingerprint(suite.version + files.map(stampOfFile).join());

export class SessionRun {
  private readonly stored: Stored;
  private readonly cacheName: string;
  private readonly names: Pick<SessionSummaries, "projectName" | "sessionId">;
  private readonly project = once(() => bestEffort(() => this.files[0] && projectOf(this.files[0])));
  private isChanged = false;

  constructor(
    private readonly archive: Archive,
    private readonly suite: Suite,
    private readonly files: readonly SessionFile[],
    private readonly useCache: boolean,
    private readonly log: (message: string) => void,
  ) {
    const stamp = stampOfSession(suite, files);
    this.names = { projectName: files[0]!.folder, sessionId: files[0]!.session };
    this.cacheName = `evals ${suite.paths.join()} ${files[0]!.path}`;
    const cached = useCache ? readCached<Stored>(archive.world, this.cacheName) : undefined;
    this.stored = cached?.stamp === stamp ? cached : { stamp, items: {} };
  }

  get isComplete(): boolean {
    return this.stored.isComplete === true;
  }

  /** Drops an item's result, and those that were built on it. */
  forget(kind: string, name: string, source: string): void {
    const own = `${source} ${keyOfItem({ kind: kind as Definition["kind"], name })}`;
    for (const key of Object.keys(this.stored.items))
      if (key === own || (kind !== "action" && / \["(?:action|aggregate)"/.test(key))) delete this.stored.items[key];
  }

  /** Whether the background scan takes this session. */
  async isWanted(): Promise<boolean> {
    const [item] = this.suite.of("queueCondition");
    const computed =
      item &&
      (item.cacheable
        ? await this.value(item, "session")
        : await this.suite.compute(item, { files: this.files, source: "session" }));
    this.save();
    return !item || Boolean(computed?.value);
  }

  async report(): Promise<SessionReport> {
    const { suite, names } = this;
    const [condition] = suite.of("condition");
    const runs = !condition || Boolean((await this.value(condition, "session")).value);
    const own = await this.scopeReport({ source: "session" }, runs);
    const subagents: SessionReport["subagents"] = [];
    for (const subagent of await this.subagents())
      subagents.push({
        agentId: subagent.source.slice("agent-".length),
        subagentType: subagent.type,
        subagentDescription: subagent.description,
        ...(await this.scopeReport(subagent, runs)),
      });

    const values: SessionReport["values"] = {};
    for (const item of runs ? suite.of("filter") : [])
      values[keyOfItem(item)] = (await this.value(item, "session")).value;
    for (const item of runs ? suite.of("aggregate") : []) {
      const filters = suite.of("filter").sort((a, b) => Number(a.view === item.view) - Number(b.view === item.view));
      const extra = {
        evalResults: byName(own.evalSummary.results),
        enrichResults: Object.fromEntries(own.enrichSummary.results.map(({ name, data }) => [name, data])),
        filterValues: Object.fromEntries(filters.map((filter) => [filter.name, values[keyOfItem(filter)]])),
      };
      values[keyOfItem(item)] = (await this.value(item, "session", extra)).value;
    }
    this.isChanged ||= !this.isComplete;
    this.stored.isComplete = true;
    this.save();
    if (runs) await this.alert({ ...names, evalSummary: own.evalSummary, enrichSummary: own.enrichSummary });
    return { ...names, ...own, subagents, values };
  }

  async act(name: string, source: string): Promise<ActionResult> {
    const report = await this.report();
    const scope = [report, ...report.subagents].find((other) => other.source === source);
    const item =
      scope?.actions.some((action) => action.name === name) &&
      this.suite.of("action").find((action) => action.name === name);
    if (!scope || !item) throw new UserError(`There is no action "${name}" here.`);
    const extra = {
      evalResults: byName(scope.evalSummary.results),
      enrichmentResults: byName(scope.enrichSummary.results),
    };
    const computed =
      item.cache === false
        ? await this.suite.compute(item, { files: this.files, source, extra })
        : await this.value(item, source, extra);
    this.save();
    return actionResultOf(name, computed);
  }

  private save(): void {
    if (this.useCache && this.isChanged) writeCached(this.archive.world, this.cacheName, this.stored);
    this.isChanged = false;
  }

  private async remember(key: string, compute: () => Promise<Computed>): Promise<Computed> {
    const computed = await compute();
    const masked = this.archive.maskers.of(this.project()).mask(computed);
    this.isChanged = true;
    this.stored.items[key] = { ...masked, at: this.archive.world.now() };
    return masked;
  }

  private async value(item: SuiteItem, source: string, extra?: Json): Promise<Computed> {
    const key = `${source} ${keyOfItem(item)}`;
    const cached = this.stored.items[key];
    const [invalidation] = /^(?:eval|enrich|action)$/.test(item.kind) ? this.suite.of("cacheInvalidation") : [];
    const argument =
      cached &&
      ({
        ...this.names,
        itemName: item.name,
        itemKind: item.kind,
        cachedAt: new Date(cached.at).toISOString(),
        cachedValue: cached.value,
      } satisfies CachedItem);
    if (cached && !(invalidation && (await this.suite.compute(invalidation, { argument })).value)) return cached;
    if (cached) this.forget(item.kind, item.name, source);
    const computed = await this.remember(key, () => this.suite.compute(item, { files: this.files, source, extra }));
    if (computed.error && !/^(?:eval|enrich|action)$/.test(item.kind))
      this.log(`${item.kind} ${item.name} failed on ${this.names.sessionId}: ${computed.error}`);
    return computed;
  }

  private async subagents(): Promise<Subagent[]> {
    const item = this.suite.items.find(({ scope = "session" }) => scope !== "session");
    const list = async (): Promise<Computed> => ({
      value: await this.suite.ask(item!.file, { type: "subagents", files: this.files }),
    });
    return item ? ((this.stored.items.subagents ?? (await this.remember("subagents", list))).value as Subagent[]) : [];
  }

  private async scopeReport({ source, type }: Subagent, runs: boolean): Promise<ScopeReport> {
    const applies = ({ scope = "session", subagentType }: SuiteItem): boolean =>
      source === "session" ? scope !== "subagent" : scope !== "session" && (subagentType ?? type) === type;
    const results = async <Own>(
      kind: "eval" | "enrich",
      resultOf: (name: string, computed: Computed) => Own,
    ): Promise<Own[]> => {
      const all: Own[] = [];
      for (const item of this.suite.of(kind).filter(applies))
        all.push(resultOf(item.name, runs ? await this.value(item, source) : { skipped: true }));
      return all;
    };
    const [evals, enrichments] = [await results("eval", evalResultOf), await results("enrich", enrichResultOf)];
    const actions = (runs ? this.suite.of("action").filter(applies) : []).map((item) => {
      const done = this.stored.items[`${source} ${keyOfItem(item)}`];
      return { name: item.name, result: done && actionResultOf(item.name, done) };
    });
    return { source, evalSummary: evalSummaryOf(evals), enrichSummary: enrichSummaryOf(enrichments), actions };
  }

  /** The mark is no cache: it holds across restarts and `--no-cache`. */
  private async alert(argument: SessionSummaries): Promise<void> {
    const alerts = this.suite.of("alert");
    const path = `${this.archive.world.dataDir}/alerts/${fingerprint(this.cacheName)}`;
    if (alerts.length === 0) return;
    const isNew = withLock(
      path,
      () => this.archive.world.files.read(path) !== this.stored.stamp && (writeAtomic(path, this.stored.stamp), true),
    );
    for (const item of isNew ? alerts : []) {
      const { error } = await this.suite.compute(item, { argument });
      if (error) this.log(`alert ${item.name} failed on ${argument.sessionId}: ${error}`);
    }
  }
}
