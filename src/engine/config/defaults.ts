import type { Builtin } from "../api/policy.js";

export const defaultNames = (catalogue: readonly Builtin[]): string[] =>
  catalogue.filter(({ defaultOn }) => defaultOn).map(({ name }) => name);

/**
 * The later defaults that a list stands for without naming them. That is so for a list with most of the first defaults and
 * none of the later ones: its author chose "the defaults" before those existed.
 */
export function impliedDefaults(catalogue: readonly Builtin[], list: readonly string[] = []): string[] {
  const first = defaultNames(catalogue.filter(({ since }) => !since));
  const later = defaultNames(catalogue.filter(({ since }) => since));
  const choseDefaults = first.filter((name) => list.includes(name)).length * 2 > first.length;
  return choseDefaults && !later.some((name) => list.includes(name)) ? later : [];
}
