/** What a project that is not trusted adds to the user's own protection, and what it asks for in vain. */
import { entryOf, unique } from "../system/data.js";
import { relativeTo } from "../system/paths.js";
import { listSome } from "../system/text.js";
import type { Builtin } from "./api/policy.js";
import { type AddingScope, admitUntrusted, keysHeldBack, onlyJudges } from "./config/boundary.js";
import { namesIn } from "./config/defaults.js";
import { readProjectScopes, type ScopeConfig } from "./config/read.js";
import { Scopes, type Settings } from "./config/scopes.js";
import { unknownNames } from "./config/unknown-names.js";
import type { Place } from "./context/scene.js";
import { loadRules, type ScopedRule } from "./rules/load.js";
import type { Rule } from "./rules/rule.js";
import type { Run, Setup } from "./setup.js";
import { codeFilesOf } from "./user-code/files.js";

export class Additions {
  readonly rules: ScopedRule[];
  readonly ruleProblems: string[];
  /** The project's code, which does not run. */
  readonly heldFiles: string[];
  private readonly written: ScopeConfig[];
  private readonly admitted: AddingScope[];
  /** Where the project gives a policy no parameters, the user's own apply. */
  private readonly merged: Scopes;

  constructor(private readonly setup: Setup) {
    const { world, catalogue, config, customFiles } = setup;
    const { roots } = config;
    this.written = roots.isTrusted ? [] : readProjectScopes(world, catalogue, roots.config);
    this.admitted = this.written.map(admitUntrusted);
    this.merged = new Scopes<ScopeConfig>(catalogue, [...this.admitted, ...config.scopes]);
    const { rules, problems } = loadRules(world, setup.untrustedRuleFiles());
    this.rules = rules;
    this.ruleProblems = problems;
    this.heldFiles = unique(this.written.flatMap((scope) => codeFilesOf(world, scope))).filter(
      (path) => !customFiles.some((own) => own.path === path),
    );
  }

  get configProblems(): string[] {
    return this.written.flatMap(({ problems }) => problems);
  }

  /** The names that the project's code registers cannot be known without running it. */
  unknownNames(others: readonly string[] = []): string[] {
    const names = [...this.setup.names, ...this.rules.map(({ rule }) => rule.name), ...others];
    return this.heldFiles.length > 0 ? [] : unknownNames(this.written, names);
  }

  /** Undefined unless the project gives the policy parameters. */
  settingsOf(name: string): Settings | undefined {
    const policy = this.setup.catalogue.find((builtin) => builtin.name === name) ?? { name };
    return this.configures(name) ? this.merged.settingsFrom(policy) : undefined;
  }

  private configures(name: string): boolean {
    return this.admitted.some(({ values }) => entryOf(values.policyParams ?? {}, name));
  }

  private get listed(): string[] {
    return unique(this.admitted.flatMap(({ values }) => namesIn(this.setup.catalogue, values.enabledPolicies)));
  }

  /** With the project's wrappers seen through, and its code guarded. Undefined if it has neither. */
  widen(place: Place): Place | undefined {
    const wrappers = this.admitted.flatMap(({ values }) => values.wrappers ?? []);
    if (wrappers.length + this.heldFiles.length === 0) return undefined;
    return { ...place, wrappers: [...place.wrappers, ...wrappers], policyFiles: this.heldFiles };
  }

  /** The runs that differ from the user's own. With `again`, the others too. */
  builtinRuns(wanted: (policy: Builtin) => boolean = () => true, { again = false } = {}): Run<Builtin>[] {
    const { setup, listed } = this;
    const differs = ({ name }: Builtin): boolean =>
      setup.config.isOn(name) || setup.options.only ? again || this.configures(name) : listed.includes(name);
    return setup.catalogue
      .filter((policy) => onlyJudges(policy.name) && wanted(policy) && differs(policy))
      .flatMap((policy) => setup.runOf(policy, this.merged) ?? [])
      .map((run) => ({ ...run, owner: `${run.owner}+` }));
  }

  ruleRuns(wanted?: (rule: Rule) => boolean): Run<Rule>[] {
    return this.setup.ruleRuns(wanted, this.rules, this.merged);
  }

  private paramsHeldBack({ values }: ScopeConfig): string[] {
    const { config, rules } = this.setup;
    return Object.entries(values.policyParams ?? {}).flatMap(([name, given]) => {
      const onlyTightens = Object.entries(given).every(
        ([key, value]) => key === "hint" || (key === "action" && value === "deny"),
      );
      const isUsersOwn = config.isOn(name) || rules.some(({ rule }) => rule.name === name);
      if (onlyTightens || !isUsersOwn) return [];
      return `${onlyJudges(name) ? "any looser" : "its"} parameters for ${name}`;
    });
  }

  /** What the project asks for and does not get. */
  heldBack(): string | undefined {
    const { config, catalogue } = this.setup;
    const { listed } = this;
    const root = config.roots.config ?? "";
    const entries = this.written.flatMap(({ values }) => values.enabledPolicies ?? []);
    const items = unique([
      ...this.heldFiles.map((path) => relativeTo(root, path)),
      ...catalogue
        .map(({ name }) => name)
        .filter((name) => listed.includes(name) && !onlyJudges(name) && config.enabledBy(name).length === 0),
      ...entries.filter((entry) => entry.startsWith("-") && config.enabledBy(entry.slice(1)).includes("default")),
      ...this.written.flatMap((scope) => this.paramsHeldBack(scope)),
      ...this.written.flatMap(keysHeldBack),
    ]);
    if (items.length === 0) return undefined;
    return `${root} is not trusted, so this is held back: ${listSome(items, 6)}. To allow it, run \`policy trust\` there.`;
  }
}
