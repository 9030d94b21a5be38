/** Finds and reads markdown rules: ours and hookify's. */
import type { Roots } from "../config/locations.js";
import { unique } from "../system/data.js";
import { ancestors, isWithin, join } from "../system/paths.js";
import type { World } from "../world/world.js";
import { checkPatterns, parseRule, type Rule, RuleError } from "./rule.js";

export interface ScopedRule {
  rule: Rule;
  scope: "project" | "global";
}

function ruleFiles({ files, dataDir, home }: World, roots: Roots): { path: string; scope: ScopedRule["scope"] }[] {
  const within = (folder: string, pattern: RegExp, scope: ScopedRule["scope"]): ReturnType<typeof ruleFiles> =>
    files
      .list(folder)
      .filter((name) => pattern.test(name))
      .map((name) => ({ path: join(folder, name), scope }));
  const ours = /^(?!readme\.md$|\.).*\.md$/i;
  const hookify = /^hookify\..+\.local\.md$/;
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

export function loadRules(world: World, roots: Roots): { rules: ScopedRule[]; problems: string[] } {
  const rules: ScopedRule[] = [];
  const problems: string[] = [];
  for (const { path, scope } of ruleFiles(world, roots)) {
    const text = world.files.read(path);
    try {
      if (text === undefined) throw new RuleError(1, "it cannot be read.");
      const rule = parseRule(path, text);
      if (rule.enabled) checkPatterns(rule);
      rules.push({ rule, scope });
    } catch (error) {
      if (!(error instanceof RuleError)) throw error;
      if (!/^enabled: *false/im.test(text ?? ""))
        problems.push(`${path}:${error.line}: this rule can never fire: ${error.message}`);
    }
  }
  return { rules, problems };
}
