/** From what users' functions return to the results of the contract. */

import { asRecord, isRecord, type Json } from "../../system/data.js";
import type { Computed } from "./suite.js";
import type { ActionResult, EnrichResult, EnrichSummary, EvalResult, EvalSummary, ItemResult } from "./types.js";

const basics = (name: string, { durationMs = 0, error, skipped }: Computed): ItemResult => ({
  name,
  durationMs,
  ...(error !== undefined && { error }),
  ...(skipped && { skipped }),
});

/** A wrong kind of answer is an error, like a throw. */
function checked(computed: Computed, isRight: (value: Json) => boolean, wanted: string): Computed {
  const ran = computed.error === undefined && !computed.skipped;
  return ran && !(isRecord(computed.value) && isRight(computed.value))
    ? { durationMs: computed.durationMs, error: `it must return ${wanted}` }
    : computed;
}

export function evalResultOf(name: string, given: Computed): EvalResult {
  const computed = checked(given, (value) => "pass" in value, "{ pass }");
  if (!isRecord(computed.value)) return { ...basics(name, computed), pass: false, score: 0 };
  const { pass, score = 1, message, metadata } = computed.value;
  return {
    ...basics(name, computed),
    pass: Boolean(pass),
    score: Math.max(0, Math.min(1, Number(score) || 0)),
    message: message === undefined ? undefined : String(message),
    metadata: metadata as Json | undefined,
  };
}

export function enrichResultOf(name: string, given: Computed): EnrichResult {
  const computed = checked(given, () => true, "a record of strings, numbers and booleans");
  return { ...basics(name, computed), data: asRecord(computed.value) as EnrichResult["data"] };
}

export function actionResultOf(name: string, given: Computed): ActionResult {
  const computed = checked(given, () => true, "{ status }");
  const value = asRecord(computed.value);
  return {
    ...value,
    ...basics(name, computed),
    status: computed.error === undefined && value.status !== "error" ? "success" : "error",
  };
}

export const enrichSummaryOf = <Own extends ItemResult>(results: Own[]): EnrichSummary<Own> => ({
  results,
  totalDurationMs: results.reduce((sum, { durationMs }) => sum + durationMs, 0),
  errorCount: results.filter(({ error }) => error !== undefined).length,
  skippedCount: results.filter(({ skipped }) => skipped).length,
});

export const evalSummaryOf = (results: EvalResult[]): EvalSummary => ({
  ...enrichSummaryOf(results),
  passCount: results.filter(({ pass }) => pass).length,
  failCount: results.filter(({ pass, error, skipped }) => !pass && error === undefined && !skipped).length,
});

export const byName = <Own extends ItemResult>(results: readonly Own[]): Record<string, Own> =>
  Object.fromEntries(results.map((result) => [result.name, result]));
