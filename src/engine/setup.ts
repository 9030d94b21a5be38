/** What is to run in one project: the user's own protection, as lists of policies. */
import type { World } from "../services/world.js";
import { once } from "../system/data.js";
import { Additions } from "./additions.js";
import type { Builtin, Policy } from "./api/policy.js";
import { Config } from "./config/config.js";
import type { Scopes, Settings } from "./config/scopes.js";
import { unknownNames } from "./config/unknown-names.js";
import type { HookEvent } from "./context/event.js";
import { type Place, Scene } from "./context/scene.js";
import { diskHabits, type Habits } from "./habits.js";
import { loadRules, type ScopedRule, trustedRuleFiles, untrustedRuleFiles } from "./rules/load.js";
import type { Rule } from "./rules/rule.js";
import { type CustomFile, findCustomFiles } from "./user-code/files.js";

export interface Run<P extends Pick<Policy, "name"> = Policy> {
  policy: P;
  settings: Settings;
  /** Names its part of the conversation's state. */
  owner: string;
}

/** How much activity is kept. */
export interface Retention {
  days: number;
  maxMb: number;
}

export interface SetupOptions {
  trust?: boolean;
  agent?: string;
  isDelegated?: Place["isDelegated"];
  /** Run just these policies, enabled or not. */
  only?: readonly string[];
  /** Rules that are not saved yet, in place of those on disk. */
  drafts?: readonly Rule[];
  /** In place of those on disk. */
  habits?: Habits;
}

export class Setup {
  readonly config: Config;
  readonly rules: ScopedRule[];
  readonly ruleProblems: string[];
  readonly customFiles: CustomFile[];

  constructor(
    readonly world: World,
    readonly catalogue: readonly Builtin[],
    folder: string,
    readonly options: SetupOptions = {},
  ) {
    this.config = new Config(world, catalogue, folder, options);
    const { rules, problems } = loadRules(world, trustedRuleFiles(world, this.config.roots));
    this.rules = options.drafts?.map((rule) => ({ rule, scope: "global" })) ?? rules;
    this.ruleProblems = problems;
    this.customFiles = options.drafts ? [] : findCustomFiles(this.config);
  }

  readonly untrustedRuleFiles = once(() => untrustedRuleFiles(this.world, this.config.roots));

  /** A quick look, which opens no file. */
  get hasAdditions(): boolean {
    const { config, trustedConfig } = this.config.roots;
    return !this.options.drafts && (config !== trustedConfig || this.untrustedRuleFiles().length > 0);
  }

  /** What an untrusted project adds. Its files are first opened here, which takes as long as their author likes. */
  readonly additions = once(() => new Additions(this));

  get place(): Place {
    const { config } = this;
    const sanitizers = this.builtinRuns(({ name }) => name.startsWith("sanitize-")).filter(
      ({ settings }) => settings.action !== "observe",
    );
    return {
      ...config.secretsOrigin,
      agent: this.options.agent,
      isDelegated: this.options.isDelegated,
      policyFiles: this.customFiles.map(({ path }) => path),
      wrappers: config.scopes.flatMap(({ values }) => values.wrappers ?? []),
      llm: config.setting("llm"),
      sanitizers: Object.fromEntries(sanitizers.map(({ policy, settings }) => [policy.name, settings.params])),
    };
  }

  get habits(): Habits {
    return this.options.habits ?? diskHabits(this.world);
  }

  get retention(): Retention {
    return { days: this.config.setting("logRetentionDays"), maxMb: this.config.setting("logMaxMb") };
  }

  sceneOf(event: HookEvent): Scene {
    return new Scene(event, this.place, this.world);
  }

  /** How a policy runs, unless its `action` turns it off. */
  runOf<P extends Pick<Policy, "name" | "params">>(policy: P, scopes: Scopes = this.config): Run<P> | undefined {
    const { only } = this.options;
    const run = { policy, settings: scopes.settingsFrom(policy), owner: policy.name };
    if (!only) return run.settings.action === "off" ? undefined : run;
    return only.includes(policy.name) ? { ...run, settings: { ...run.settings, action: undefined } } : undefined;
  }

  builtinRuns(wanted: (policy: Builtin) => boolean = () => true): Run<Builtin>[] {
    return this.catalogue
      .filter((policy) => wanted(policy) && (this.config.enabledBy(policy.name).length > 0 || this.options.only))
      .flatMap((policy) => this.runOf(policy) ?? []);
  }

  ruleRuns(wanted: (rule: Rule) => boolean = () => true, rules = this.rules, scopes?: Scopes): Run<Rule>[] {
    return rules
      .filter(({ rule }) => (rule.data.enabled || this.options.only) && wanted(rule))
      .flatMap(({ rule }) => this.runOf(rule, scopes) ?? []);
  }

  /** The names of the builtins and the rules. */
  get names(): string[] {
    return [...this.catalogue.map(({ name }) => name), ...this.rules.map(({ rule }) => rule.name)];
  }

  /** Names in the config that are no builtin, no rule and none of `others`. */
  unknownNames(others: readonly string[] = []): string[] {
    return unknownNames(this.config.scopes, [...this.names, ...others]);
  }
}
