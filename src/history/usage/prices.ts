/** What models cost. */

import { Config } from "../../engine/config/config.js";
import type { Tokens } from "../../services/transcripts/items.js";
import { entryOf } from "../../system/data.js";

/** When the table was last checked: against ccusage's copy of LiteLLM's list, and for newer models against the costs that Claude Code reports. */
export const PRICES_DATE = "2026-12-23";

/** US dollars for a million tokens. Unless given, a cache write costs 1.25 times the input, or twice for an hour, and a read a tenth. */
export interface Price {
  input: number;
  output: number;
  cacheWrite?: number;
  cacheRead?: number;
  /** How many times more fast mode costs. */
  fast?: number;
}

export type Prices = Record<string, Price>;

const TABLE: Prices = {
  "claude-fable-5-1 claude-mythos-5-1": { input: 10, output: 50, cacheRead: 0.25 },
  "claude-fable-5 claude-mythos-5": { input: 10, output: 50 },
  "claude-fable-5-2": { input: 8, output: 40, cacheRead: 0.2 },
  "claude-opus-5-5": { input: 4, output: 20, cacheRead: 0.2 },
  "claude-sonnet-5-5": { input: 2, output: 10, cacheRead: 0.1 },
  "claude-haiku-5-5": { input: 0.1, output: 0.5 },
  "claude-opus-5 claude-opus-4-8": { input: 5, output: 25, fast: 2 },
  "claude-opus-4-7 claude-opus-4-6 claude-opus-4-5": { input: 5, output: 25, fast: 6 },
  "claude-opus-4-1 claude-opus-4 claude-3-opus": { input: 15, output: 75 },
  "claude-sonnet-5": { input: 2, output: 10 },
  "claude-sonnet-4-6 claude-sonnet-4-5 claude-sonnet-4 claude-3-7-sonnet claude-3-5-sonnet": { input: 3, output: 15 },
  "claude-haiku-4-5": { input: 1, output: 5 },
  "claude-3-5-haiku": { input: 0.8, output: 4 },
  "claude-3-haiku": { input: 0.25, output: 1.25, cacheWrite: 0.3, cacheRead: 0.03 },
  "gpt-5.5": { input: 5, output: 30 },
  "gpt-5.4": { input: 2.5, output: 15 },
  "gpt-5.4-mini": { input: 0.75, output: 4.5 },
  "gpt-5.3-codex gpt-5.2-codex gpt-5.2": { input: 1.75, output: 14 },
  "gpt-5.1-codex-max gpt-5.1-codex gpt-5.1 gpt-5-codex gpt-5": { input: 1.25, output: 10 },
  "gpt-5.1-codex-mini gpt-5-mini": { input: 0.25, output: 2 },
  "gemini-3.1-pro-preview gemini-3-pro-preview": { input: 2, output: 12 },
  "gemini-3-flash-preview": { input: 0.5, output: 3 },
  "gemini-2.5-pro": { input: 1.25, output: 10 },
  "gemini-2.5-flash": { input: 0.3, output: 2.5 },
  "gemini-2.5-flash-lite": { input: 0.1, output: 0.4 },
};

/** The table, under the `prices` of the global config. */
export const loadPrices = (config: Config): Prices => ({
  ...Object.fromEntries(
    Object.entries(TABLE).flatMap(([names, price]) => names.split(" ").map((name) => [name, price])),
  ),
  ...config.setting("prices"),
});

export const tokenCount = ({ input, output, cacheWrite, cacheRead }: Tokens): number =>
  input + output + cacheWrite + cacheRead;

/** Undefined for a model with no price. Dates and the clouds' prefixes are no part of a name. */
export function costOf(prices: Prices, model: string, tokens: Tokens & { fast: boolean }): number | undefined {
  const price =
    entryOf(prices, model) ??
    entryOf(prices, model.replace(/^.*(?:anthropic\.|\/)|(?:[-@]\d{8})?(?:-v\d(?::\d)?)?(?:\[\w+\])?$/g, ""));
  if (!price) return undefined;
  const { input, output, cacheWrite = input * 1.25, cacheRead = input / 10, fast = 1 } = price;
  const hour = Math.min(tokens.cacheWriteHour, tokens.cacheWrite);
  const sum =
    tokens.input * input +
    tokens.output * output +
    (tokens.cacheWrite - hour) * cacheWrite +
    hour * input * 2 +
    tokens.cacheRead * cacheRead;
  return (sum * (tokens.fast ? fast : 1)) / 1e6;
}
