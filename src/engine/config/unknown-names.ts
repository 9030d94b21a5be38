import { positionOf } from "../../system/jsonc.js";
import { suggest } from "../../system/text.js";
import { DEFAULTS, without } from "./defaults.js";
import { MOST_PROBLEMS, type ScopeConfig } from "./read.js";

/** A problem for each name in the files that is none of `names`. */
export function unknownNames(scopes: readonly ScopeConfig[], names: readonly string[]): string[] {
  const known = new Set(names);
  const isKnown = (entry: string): boolean => entry === DEFAULTS || known.has(entry.replace(/^-/, ""));
  return scopes.flatMap(({ path, text, values }) => {
    const unlisted = (values.enabledPolicies ?? []).flatMap((name, index) =>
      isKnown(name) ? [] : { name, place: ["enabledPolicies", index] },
    );
    // Parameters may be meant for another project's policy, so only a near miss counts.
    const misspelt = Object.keys(values.policyParams ?? {})
      .filter((name) => !known.has(name) && suggest(name, names, 2))
      .map((name) => ({ name, place: ["policyParams", name] }));
    return [...unlisted, ...misspelt]
      .slice(0, MOST_PROBLEMS)
      .map(
        ({ name, place }) =>
          `${path}:${positionOf(text, place)}: there is no policy named "${name}".${suggest(name, name.startsWith("-") ? names.map(without) : [...names, DEFAULTS])}`,
      );
  });
}
