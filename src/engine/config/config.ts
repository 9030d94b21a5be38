/** The config that is safe to act on: the user's own, and a project's once it is trusted. */
import type { SecretsOrigin } from "../../services/secrets/detect.js";
import type { SecretPattern } from "../../services/secrets/match.js";
import type { World } from "../../services/world.js";
import { asArray } from "../../system/data.js";
import type { Builtin } from "../api/policy.js";
import { readTrustedScopes, type TrustedScope } from "./boundary.js";
import { findRoots, type Roots } from "./locations.js";
import { readProjectScopes } from "./read.js";
import { type ConfigValues, SETTINGS } from "./schema.js";
import { Scopes } from "./scopes.js";

export class Config extends Scopes<TrustedScope> {
  readonly roots: Roots;

  constructor(
    readonly world: World,
    catalogue: readonly Builtin[],
    folder: string,
    { trust = false } = {},
  ) {
    const roots = findRoots(world, folder, trust);
    super(catalogue, readTrustedScopes(world, catalogue, roots));
    this.roots = roots;
  }

  get trusted(): boolean {
    return this.roots.isTrusted;
  }

  /** What the masker needs to know of this project. The patterns of all scopes apply together. */
  get secretsOrigin(): SecretsOrigin {
    const patterns = this.scopes.flatMap(({ values }) =>
      asArray(values.policyParams?.["sanitize-api-keys"]?.additionalPatterns),
    );
    return { projectRoot: this.roots.project, trusted: this.trusted, secretPatterns: patterns as SecretPattern[] };
  }

  get problems(): string[] {
    return this.scopes.flatMap(({ problems }) => problems);
  }

  /** A key's value from the first scope that has it. */
  setting<Key extends keyof ConfigValues & keyof typeof SETTINGS>(key: Key): NonNullable<ConfigValues[Key]> {
    const source = this.scopes.find(({ values }) => values[key] !== undefined);
    return (source?.values[key] ?? SETTINGS[key].default) as NonNullable<ConfigValues[Key]>;
  }

  /** What the files say, trusted or not. It is for showing and editing them: nothing may run by it. */
  asWritten(): Scopes {
    const { world, catalogue, roots, scopes } = this;
    if (roots.config === roots.trustedConfig) return this;
    const global = scopes.filter(({ scope }) => scope === "global");
    return new Scopes(catalogue, [...readProjectScopes(world, catalogue, roots.config), ...global]);
  }
}
