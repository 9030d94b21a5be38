/** A view: the sessions that pass its filters, and its aggregates over those. */

import { entryOf, unique } from "../../system/data.js";
import { pause } from "../../system/time-limit.js";
import { keyOfItem } from "./app.js";
import { type AggregateTable, Evaluator, PRIORITY } from "./evaluator.js";
import { Suite, type SuiteItem } from "./suite.js";

/** A toggle is true or false, a range has both ends, and a choice is any of some texts. */
export type FilterChoice = boolean | { min?: number; max?: number } | string[];

export type FilterControl = { name: string; label: string } & (
  { type: "boolean" } | { type: "number"; min: number; max: number } | { type: "string"; options: string[] }
);

export interface ViewPage {
  filters: FilterControl[];
  sessions: { sessionId: string; values: Record<string, unknown>; passCount: number; failCount: number }[];
  total: number;
  /** Sessions that are still in the queue. */
  pending: number;
  aggregates: AggregateTable[];
}

const PAGE_SIZE = 25;

export function viewsOf(suite: Suite): { name: string; label: string }[] {
  const names = unique(suite.items.flatMap(({ kind, name, view }) => (kind === "view" ? name : (view ?? []))));
  return names.map((name) => ({ name, label: suite.of("view").find((view) => view.name === name)?.label ?? name }));
}

function controlOf({ name, label = name }: SuiteItem, values: readonly unknown[]): FilterControl {
  const numbers = values.filter((value) => typeof value === "number").sort((a, b) => a - b);
  const texts = unique(values.filter((value) => typeof value === "string")).sort();
  if (numbers.length > 0) return { name, label, type: "number", min: numbers[0]!, max: numbers.at(-1)! };
  return texts.length > 0
    ? { name, label, type: "string", options: texts.slice(0, 200) }
    : { name, label, type: "boolean" };
}

function fits(value: unknown, choice: FilterChoice | undefined | null): boolean {
  if (choice === undefined || choice === null) return true;
  if (Array.isArray(choice)) return choice.length === 0 || choice.includes(value as string);
  return typeof choice === "boolean"
    ? value === choice
    : typeof value === "number" && value >= (choice.min ?? -Infinity) && value <= (choice.max ?? Infinity);
}

export async function viewPage(
  evaluator: Evaluator,
  view: string,
  choices: Record<string, FilterChoice>,
  page: number,
): Promise<ViewPage> {
  const suite = await evaluator.suite();
  const sessions = evaluator.sessions();
  const missing = sessions.filter((files) => !evaluator.known(suite, files));
  // What the cache has is there in a moment. The rest arrives with later requests.
  await Promise.race([
    Promise.allSettled(missing.map((files) => evaluator.report(suite, files, PRIORITY.view))),
    pause(500),
  ]);
  const reports = sessions.flatMap((files) => evaluator.known(suite, files) ?? []);
  const [filters = [], aggregates = []] = (["filter", "aggregate"] as const).map((kind) =>
    suite.of(kind).filter((item) => item.view === view),
  );
  const passing = reports.filter(({ values }) =>
    filters.every((item) => fits(values[keyOfItem(item)], entryOf(choices, item.name))),
  );
  return {
    filters: filters.map((item) =>
      controlOf(
        item,
        reports.map(({ values }) => values[keyOfItem(item)]),
      ),
    ),
    sessions: passing
      .slice(page * PAGE_SIZE, (page + 1) * PAGE_SIZE)
      .map(({ sessionId, values, evalSummary: { passCount, failCount } }) => ({
        sessionId,
        passCount,
        failCount,
        values: Object.fromEntries(filters.map((item) => [item.name, values[keyOfItem(item)]])),
      })),
    total: passing.length,
    pending: sessions.length - reports.length,
    aggregates: await Promise.all(aggregates.map((item) => evaluator.aggregate(suite, item, passing))),
  };
}
