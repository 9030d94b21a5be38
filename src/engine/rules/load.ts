/** Finds and reads markdown rules: ours and hookify's. */
import type { Roots } from "../config/locations.js";
import { readCached, stampOf, writeCached } from "../../system/cache.js";
import { messageOf, unique } from "../../system/data.js";
import { ancestors, isWithin, join } from "../../system/paths.js";
import type { World } from "../../services/world.js";
import { readRule } from "./parse.js";
import { Rule } from "./rule.js";

export interface ScopedRule {
  rule: Rule;
  scope: "project" | "global";
}

export interface RuleFile {
  path: string;
  scope: ScopedRule["scope"];
}

const isOurs = (name: string): boolean => /^(?!readme\.md$|\.).*\.md$/i.test(name);
const isHookifys = (name: string): boolean => name.startsWith("hookify.") && /^hookify\..+\.local\.md$/.test(name);

function filesIn(
  { files }: World,
  folder: string,
  isRule: (name: string) => boolean,
  scope: RuleFile["scope"],
): RuleFile[] {
  return files
    .list(folder)
    .filter(isRule)
    .map((name) => ({ path: join(folder, name), scope }));
}

const policyRules = (world: World, root: string | undefined): RuleFile[] =>
  root ? filesIn(world, join(root, ".policy/rules"), isOurs, "project") : [];

function projectRuleFiles(world: World, roots: Roots): RuleFile[] {
  const inRepository = world.files.info(join(roots.project, ".git")) !== undefined;
  const folders = ancestors(roots.start).filter(
    (folder) => folder !== world.home && (!inRepository || isWithin(folder, roots.project)),
  );
  const hookify = unique([...folders, ...(roots.config ? [roots.config] : [])]).flatMap((folder) =>
    filesIn(world, join(folder, ".claude"), isHookifys, "project"),
  );
  return [...policyRules(world, roots.config), ...hookify];
}

/** The user's own come first, so that a project's slow rules cannot use up their time. */
export const trustedRuleFiles = (world: World, roots: Roots): RuleFile[] => [
  ...filesIn(world, join(world.dataDir, "rules"), isOurs, "global"),
  ...filesIn(world, join(world.home, ".claude"), isHookifys, "global"),
  ...(roots.isTrusted ? projectRuleFiles(world, roots) : policyRules(world, roots.trustedConfig)),
];

export const untrustedRuleFiles = (world: World, roots: Roots): RuleFile[] =>
  roots.isTrusted ? [] : projectRuleFiles(world, roots);

interface Parsed {
  stamps: string;
  outcomes: ReturnType<typeof readRule>[];
}

function readRuleFile({ files }: World, path: string): ReturnType<typeof readRule> {
  try {
    return readRule(path, files.read(path));
  } catch (error) {
    return { problem: `${path} cannot be read: ${messageOf(error)}.` };
  }
}

export function loadRules(world: World, found: readonly RuleFile[]): { rules: ScopedRule[]; problems: string[] } {
  if (found.length === 0) return { rules: [], problems: [] };
  const name = `rules ${found[0]?.path} ${found.at(-1)?.path}`;
  const stamps = found.map(({ path }) => path + stampOf(world.files, path)).join();
  let parsed = readCached<Parsed>(world, name);
  if (parsed?.stamps !== stamps)
    writeCached(world, name, (parsed = { stamps, outcomes: found.map(({ path }) => readRuleFile(world, path)) }));
  const rules: ScopedRule[] = [];
  const problems: string[] = [];
  parsed.outcomes.forEach(({ data, problem }, index) => {
    if (problem) problems.push(problem);
    if (data) rules.push({ rule: new Rule(data), scope: found[index]!.scope });
  });
  return { rules, problems };
}
