/** Finds and reads markdown rules: ours and hookify's. */
import type { Roots } from "../config/locations.js";
import { readCached, stampOf, writeCached } from "../../system/cache.js";
import { unique } from "../../system/data.js";
import { ancestors, isWithin, join } from "../../system/paths.js";
import type { World } from "../../services/world.js";
import { readRule } from "./parse.js";
import { Rule } from "./rule.js";

export interface ScopedRule {
  rule: Rule;
  scope: "project" | "global";
}

function ruleFiles({ files, dataDir, home }: World, roots: Roots): { path: string; scope: ScopedRule["scope"] }[] {
  const within = (
    folder: string,
    isRule: (name: string) => boolean,
    scope: ScopedRule["scope"],
  ): ReturnType<typeof ruleFiles> =>
    files
      .list(folder)
      .filter(isRule)
      .map((name) => ({ path: join(folder, name), scope }));
  const ours = (name: string): boolean => /^(?!readme\.md$|\.).*\.md$/i.test(name);
  const hookify = (name: string): boolean => name.startsWith("hookify.") && /^hookify\..+\.local\.md$/.test(name);
  const inRepository = files.info(join(roots.project, ".git")) !== undefined;
  const folders = ancestors(roots.start).filter(
    (folder) => folder !== home && (!inRepository || isWithin(folder, roots.project)),
  );
  return [
    ...(roots.config ? within(join(roots.config, ".policy/rules"), ours, "project") : []),
    ...unique([...folders, ...(roots.config ? [roots.config] : [])]).flatMap((folder) =>
      within(join(folder, ".claude"), hookify, "project"),
    ),
    ...within(join(dataDir, "rules"), ours, "global"),
    ...within(join(home, ".claude"), hookify, "global"),
  ];
}

interface Parsed {
  stamps: string;
  outcomes: ReturnType<typeof readRule>[];
}

export function loadRules(world: World, roots: Roots): { rules: ScopedRule[]; problems: string[] } {
  const found = ruleFiles(world, roots);
  if (found.length === 0) return { rules: [], problems: [] };
  const name = `rules ${roots.start}`;
  const stamps = found.map(({ path }) => path + stampOf(world.files, path)).join();
  let parsed = readCached<Parsed>(world, name);
  if (parsed?.stamps !== stamps)
    writeCached(
      world,
      name,
      (parsed = { stamps, outcomes: found.map(({ path }) => readRule(path, world.files.read(path))) }),
    );
  const rules: ScopedRule[] = [];
  const problems: string[] = [];
  parsed.outcomes.forEach(({ data, problem }, index) => {
    if (problem) problems.push(problem);
    if (data) rules.push({ rule: new Rule(data), scope: found[index]!.scope });
  });
  return { rules, problems };
}
