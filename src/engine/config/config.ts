/** The three scopes, merged under the rules of trust. */
import type { World } from "../../services/world.js";
import { asString, entryOf, type Json, once } from "../../system/data.js";
import { type Action, defaultsOf } from "../api/params.js";
import type { Builtin, Policy } from "../api/policy.js";
import { impliedDefaults } from "./defaults.js";
import { findRoots, type Roots, type ScopeName } from "./locations.js";
import { readScope, type ScopeConfig } from "./read.js";
import { type ConfigValues, SETTINGS } from "./schema.js";
import { isTrusted } from "./trust.js";

export type Source = ScopeName | "default";

/** One way in which a policy is to be run. */
export interface Settings {
  params: Json;
  action: Action | undefined;
  hint: string | undefined;
  from: Source;
  /** The parameters that the scope sets; the rest are defaults. */
  given: string[];
}

const UNCONFIGURED: Settings = {
  params: Object.freeze({}),
  action: undefined,
  hint: undefined,
  from: "default",
  given: [],
};

export class Config {
  readonly roots: Roots;
  /** In order of priority. */
  readonly scopes: ScopeConfig[];
  readonly global: ScopeConfig;
  /** Later defaults that are on though no list names them. */
  readonly implied: string[] = [];
  private readonly isTrusted: () => boolean;
  private readonly enabled: Map<string, Source[]> = new Map();

  constructor(
    readonly world: World,
    readonly catalogue: readonly Builtin[],
    folder: string,
    { trust = false } = {},
  ) {
    this.roots = findRoots(world, folder);
    const root = this.roots.config;
    this.global = readScope(world, catalogue, "global", world.home);
    this.scopes = [
      ...(root ? (["project", "local"] as const).map((scope) => readScope(world, catalogue, scope, root)) : []),
      this.global,
    ];
    this.isTrusted = once(() => trust || isTrusted(world, root ?? this.roots.project));
    for (const { scope, values } of this.scopes) {
      const implied = impliedDefaults(catalogue, values.enabledPolicies);
      this.implied.push(...implied);
      for (const name of [...(values.enabledPolicies ?? []), ...implied]) {
        const sources = this.enabled.get(name);
        if (!sources) this.enabled.set(name, [scope]);
        else if (!sources.includes(scope)) sources.push(scope);
      }
    }
    if (this.scopes.every(({ values }) => !values.enabledPolicies)) {
      for (const { name, defaultOn } of catalogue) if (defaultOn) this.enabled.set(name, ["default"]);
    }
  }

  get trusted(): boolean {
    return this.isTrusted();
  }

  /** The scopes that may run code and loosen things. */
  get trustedScopes(): ScopeConfig[] {
    return this.scopes.length > 1 && !this.trusted ? [this.global] : this.scopes;
  }

  enabledBy(name: string): Source[] {
    return this.enabled.get(name) ?? [];
  }

  /** A key's value from the first scope that has it. */
  setting<Key extends keyof ConfigValues & keyof typeof SETTINGS>(
    key: Key,
    scopes = this.trustedScopes,
  ): NonNullable<ConfigValues[Key]> {
    return (scopes.find(({ values }) => values[key] !== undefined)?.values[key] ??
      SETTINGS[key].default) as NonNullable<ConfigValues[Key]>;
  }

  /** A policy's parameters from the first of these scopes that has any. */
  settingsFrom(
    { name, params: specs }: Pick<Policy, "name" | "params">,
    scopes: readonly ScopeConfig[] = this.scopes,
  ): Settings {
    const paramsIn = ({ values }: ScopeConfig): Json | undefined =>
      values.policyParams && entryOf(values.policyParams, name);
    const source = scopes.find(paramsIn);
    const given = (source && paramsIn(source)) ?? {};
    if (!source && !specs) return UNCONFIGURED;
    const params = Object.assign(defaultsOf(specs), given);
    for (const key in specs) if (specs[key]?.secret) params[key] = paramsIn(this.global)?.[key] ?? specs[key].default;
    return {
      params,
      action: given.action as Action | undefined,
      hint: asString(given.hint),
      from: source?.scope ?? "default",
      given: Object.keys(given),
    };
  }

  /**
   * The ways in which a policy runs: none when it is off. One that the user has enabled for themselves runs a second time
   * under their own parameters while the project is untrusted, so that the stricter result stands.
   */
  runsOf(policy: Pick<Builtin, "name" | "params" | "needsTrust">, isUsersOwn: boolean): Settings[] {
    const first = this.settingsFrom(policy);
    const fromProject = first.from === "project" || first.from === "local";
    let runs = [first];
    if ((fromProject || policy.needsTrust) && this.trustedScopes !== this.scopes) {
      const own = isUsersOwn ? [this.settingsFrom(policy, [this.global])] : [];
      runs = policy.needsTrust ? own : [first, ...own];
    }
    return runs.filter(({ action }) => action !== "off");
  }
}
