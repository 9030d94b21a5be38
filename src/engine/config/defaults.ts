/** What a list of policies stands for. */
import { unique } from "../../system/data.js";
import type { Builtin } from "../api/policy.js";

/** The entry for all default policies, those of later releases too. */
export const DEFAULTS = "defaults";

/** The entry that takes one policy out of its own list's `"defaults"`. */
export const without = (name: string): string => `-${name}`;

export const defaultNames = (catalogue: readonly Builtin[]): string[] =>
  catalogue.filter(({ defaultOn }) => defaultOn).map(({ name }) => name);

/**
 * Later releases' defaults that a list stands for without naming them. That is so for a list with most of the first defaults
 * and none of that release's: its author chose "the defaults" before there was an entry for that.
 */
export function impliedDefaults(catalogue: readonly Builtin[], list: readonly string[] = []): string[] {
  const [first = [], ...later] = [undefined, 2, 3].map((release) =>
    defaultNames(catalogue.filter(({ since }) => since === release)),
  );
  const choseDefaults = first.filter((name) => list.includes(name)).length * 2 > first.length;
  if (!choseDefaults || list.includes(DEFAULTS)) return [];
  return later.filter((names) => !names.some((name) => list.includes(name))).flat();
}

export function namesIn(catalogue: readonly Builtin[], list: readonly string[] = []): string[] {
  const names = list.flatMap((entry) => (entry === DEFAULTS ? defaultNames(catalogue) : entry));
  return unique([...names, ...impliedDefaults(catalogue, list)]).filter(
    (name) => !name.startsWith("-") && !list.includes(without(name)),
  );
}
