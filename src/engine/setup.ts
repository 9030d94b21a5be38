/** What is to run in one project: the config turned into lists of policies. */
import type { SecretPattern } from "../services/secrets/match.js";
import type { World } from "../services/world.js";
import { asArray, unique } from "../system/data.js";
import { type JsonPath, positionOf } from "../system/jsonc.js";
import { relativeTo } from "../system/paths.js";
import { listSome, suggest } from "../system/text.js";
import type { Builtin, Policy } from "./api/policy.js";
import { Config, type Settings } from "./config/config.js";
import type { HookEvent } from "./context/event.js";
import { type Place, Scene } from "./context/scene.js";
import { loadRules, type ScopedRule } from "./rules/load.js";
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
  /** Run just these policies, enabled or not. */
  only?: readonly string[];
  /** Rules that are not saved yet, in place of those on disk. */
  drafts?: readonly Rule[];
}

export class Setup {
  readonly config: Config;
  readonly rules: ScopedRule[];
  readonly ruleProblems: string[];
  /** Every file of users' code, and those of them that may run. */
  readonly allCustomFiles: CustomFile[];
  readonly customFiles: CustomFile[];

  constructor(
    readonly world: World,
    readonly catalogue: readonly Builtin[],
    folder: string,
    private readonly options: SetupOptions = {},
  ) {
    const config = (this.config = new Config(world, catalogue, folder, options));
    ({ rules: this.rules, problems: this.ruleProblems } = loadRules(world, config.roots));
    if (options.drafts) this.rules = options.drafts.map((rule) => ({ rule, scope: "global" }));
    this.allCustomFiles = options.drafts ? [] : findCustomFiles(config);
    this.customFiles = this.allCustomFiles.filter(({ scope }) => scope === "global" || config.trusted);
  }

  get place(): Place {
    const { config } = this;
    const patterns = config.scopes.flatMap(({ values }) =>
      asArray(values.policyParams?.["sanitize-api-keys"]?.additionalPatterns),
    );
    return {
      projectRoot: config.roots.project,
      agent: this.options.agent,
      get trusted() {
        return config.trusted;
      },
      policyFiles: this.allCustomFiles.map(({ path }) => path),
      wrappers: config.scopes.flatMap(({ values }) => values.wrappers ?? []),
      llm: config.global.values.llm ?? {},
      secretPatterns: patterns as SecretPattern[],
    };
  }

  get retention(): Retention {
    const { config } = this;
    return {
      days: config.setting("logRetentionDays", [config.global]),
      maxMb: config.setting("logMaxMb", [config.global]),
    };
  }

  sceneOf(event: HookEvent): Scene {
    return new Scene(event, this.place, this.world);
  }

  /** The runs of a policy that is switched on. */
  runsOf<P extends Pick<Builtin, "name" | "params" | "needsTrust">>(policy: P, isUsersOwn: boolean): Run<P>[] {
    const { only } = this.options;
    if (only && !only.includes(policy.name)) return [];
    const all = only
      ? [{ ...this.config.settingsFrom(policy), action: undefined }]
      : this.config.runsOf(policy, isUsersOwn);
    return all.map((settings, index) => ({ policy, settings, owner: policy.name + "+".repeat(index) }));
  }

  builtinRuns(wanted: (policy: Builtin) => boolean = () => true): Run<Builtin>[] {
    return this.catalogue.filter(wanted).flatMap((policy) => {
      const sources = this.config.enabledBy(policy.name);
      return sources.length > 0 || this.options.only
        ? this.runsOf(policy, sources.includes("global") || sources.includes("default"))
        : [];
    });
  }

  ruleRuns(wanted: (rule: Rule) => boolean = () => true): Run<Rule>[] {
    return this.rules.flatMap(({ rule, scope }) =>
      (rule.data.enabled || this.options.only) && wanted(rule) ? this.runsOf(rule, scope === "global") : [],
    );
  }

  /** Names in the config that are no builtin, no rule and none of `others`. */
  unknownNames(others: readonly string[] = []): string[] {
    const names = [...this.catalogue.map(({ name }) => name), ...this.rules.map(({ rule }) => rule.name), ...others];
    const known = new Set(names);
    return this.config.scopes.flatMap(({ path, text, values }) => {
      const report = (name: string, place: JsonPath): string =>
        `${path}:${positionOf(text, place)}: there is no policy named "${name}".${suggest(name, names)}`;
      // Parameters may be meant for another project's policy, so only a near miss counts.
      const misspelt = Object.keys(values.policyParams ?? {}).filter(
        (name) => !known.has(name) && suggest(name, names, 2),
      );
      return [
        ...(values.enabledPolicies ?? []).flatMap((name, index) =>
          known.has(name) ? [] : [report(name, ["enabledPolicies", index])],
        ),
        ...misspelt.map((name) => report(name, ["policyParams", name])),
      ];
    });
  }

  /** What an untrusted project asks for and does not get. */
  heldBack(): string | undefined {
    const { config } = this;
    if (config.trustedScopes === config.scopes) return undefined;
    const root = config.roots.config ?? "";
    const inProject = config.scopes.filter(({ scope }) => scope !== "global");
    const configured = unique(inProject.flatMap(({ values }) => Object.keys(values.policyParams ?? {})));
    const isUsersOwn = (name: string): boolean =>
      config.enabledBy(name).some((source) => source === "global" || source === "default");
    const items = [
      ...this.allCustomFiles
        .filter((file) => !this.customFiles.includes(file))
        .map(({ path }) => relativeTo(root, path)),
      ...this.catalogue.flatMap(({ name, needsTrust }) => {
        if (isUsersOwn(name))
          return configured.includes(name) ? [`${needsTrust ? "its" : "any looser"} parameters for ${name}`] : [];
        return needsTrust && config.enabledBy(name).length > 0 ? [name] : [];
      }),
    ];
    return items.length === 0
      ? undefined
      : `${root} is not trusted, so this is held back: ${listSome(items, 6)}. To allow it, run \`policy trust\` there.`;
  }
}
