/** Several scopes' files as one: their lists add up, and the first that has a policy's parameters gives them. */
import { asString, entryOf, type Json } from "../../system/data.js";
import { type Action, defaultsOf, isFirm } from "../api/params.js";
import type { Builtin, Policy } from "../api/policy.js";
import { defaultNames, namesIn } from "./defaults.js";
import type { ScopeName } from "./locations.js";
import type { ScopeConfig } from "./read.js";

export type Source = ScopeName | "default";

/** How a policy is to be run. */
export interface Settings {
  params: Json;
  action: Action | undefined;
  hint: string | undefined;
  from: Source;
  /** The parameters that the scope sets; the rest are defaults. */
  given: string[];
  /** The conversation does not change the verdict. */
  isFirm?: boolean;
}

const UNCONFIGURED: Settings = {
  params: Object.freeze({}),
  action: undefined,
  hint: undefined,
  from: "default",
  given: [],
};

export class Scopes<Scope extends ScopeConfig = ScopeConfig> {
  private readonly enabled = new Map<string, Source[]>();

  constructor(
    readonly catalogue: readonly Builtin[],
    /** In order of priority. */
    readonly scopes: readonly Scope[],
  ) {
    for (const { scope, values } of scopes)
      for (const name of namesIn(catalogue, values.enabledPolicies))
        this.enabled.set(name, [...this.enabledBy(name), scope]);
    if (scopes.every(({ values }) => !values.enabledPolicies))
      for (const name of defaultNames(catalogue)) this.enabled.set(name, ["default"]);
  }

  enabledBy(name: string): Source[] {
    return this.enabled.get(name) ?? [];
  }

  /** Whether a builtin runs. */
  isOn(name: string): boolean {
    return this.enabled.has(name) && this.settingsFrom({ name }).action !== "off";
  }

  settingsFrom({ name, params: specs }: Pick<Policy, "name" | "params">): Settings {
    const paramsIn = (scope: ScopeConfig | undefined): Json | undefined =>
      entryOf(scope?.values.policyParams ?? {}, name);
    const source = this.scopes.find(paramsIn);
    if (!source && !specs) return UNCONFIGURED;
    const given = paramsIn(source) ?? {};
    const params = Object.assign(defaultsOf(specs), given);
    const global = paramsIn(this.scopes.find(({ scope }) => scope === "global"));
    for (const key in specs) if (specs[key]?.secret) params[key] = global?.[key] ?? specs[key].default;
    return {
      params,
      action: given.action as Action | undefined,
      hint: asString(given.hint),
      from: source?.scope ?? "default",
      given: Object.keys(given),
      isFirm: isFirm(given, specs),
    };
  }
}
