import { isKnown, matchesWildcard } from "../../src/index.js";

export const protectedBranches = {
  type: "strings" as const,
  default: ["main", "master"],
  description: "Branch names; * stands for any text",
};

/** The protected branch that a name, which may itself be a wildcard, reaches. */
export function protectedBranchIn(branch: string | undefined, patterns: readonly string[]): string | undefined {
  if (branch === undefined || !isKnown(branch)) return undefined;
  return patterns.some((pattern) => matchesWildcard(pattern, branch))
    ? branch
    : patterns.find((pattern) => matchesWildcard(branch, pattern));
}
