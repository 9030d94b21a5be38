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
 * The second release's defaults, if a list stands for them without naming them. That is so for a list with most of the first
 * defaults and none of those: its author chose "the defaults" before there was an entry for that.
 */
export function impliedDefaults(catalogue: readonly Builtin[], list: readonly string[] = []): string[] {
  const first = defaultNames(catalogue.filter(({ since }) => !since));
  const later = defaultNames(catalogue.filter(({ since }) => since));
  const choseDefaults = first.filter((name) => list.includes(name)).length * 2 > first.length;
  return choseDefaults && !list.includes(DEFAULTS) && !later.some((name) => list.includes(name)) ? later : [];
}

export function namesIn(catalogue: readonly Builtin[], list: readonly string[] = []): string[] {
  const names = list.flatMap((entry) => (entry === DEFAULTS ? defaultNames(catalogue) : entry));
  return unique([...names, ...impliedDefaults(catalogue, list)]).filter(
    (name) => !name.startsWith("-") && !list.includes(without(name)),
  );
}
