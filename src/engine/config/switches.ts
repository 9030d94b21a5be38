/** Turning policies on and off, and setting their parameters, in one scope's file. */
import { asArray, asRecord, entryOf, type Json, unique, UserError } from "../../system/data.js";
import { dirname, join } from "../../system/paths.js";
import { checkProjectFile } from "./boundary.js";
import type { Config } from "./config.js";
import { defaultNames, DEFAULTS, impliedDefaults, namesIn, without } from "./defaults.js";
import { type Change, editConfig, listChanges, readEditable } from "./edit.js";
import { configPath, type ScopeName } from "./locations.js";
import { findBuiltin } from "./validate.js";

/** The folder whose `.policy` holds, or will hold, the project's config. */
export function projectConfigRoot({ roots, world }: Config): string {
  const root = roots.config ?? roots.project;
  if (root === world.home)
    throw new UserError("The home folder is no project. Run this in a project, or use --scope user.", 2);
  return root;
}

export class ScopeEditor {
  readonly root: string;
  readonly path: string;
  /** The file's content before any change. Reading it fails if the file does not parse. */
  readonly values: Json;
  private readonly changes: Change[] = [];
  private list: string[] | undefined;

  constructor(
    private readonly config: Config,
    readonly scope: ScopeName,
  ) {
    this.root = scope === "global" ? config.world.home : projectConfigRoot(config);
    this.path = configPath(config.world, scope, this.root);
    if (scope !== "global") checkProjectFile(config, this.path);
    if (scope === "local") checkProjectFile(config, join(dirname(this.path), ".gitignore"));
    this.values = readEditable(config.world, this.path).values;
  }

  get hasList(): boolean {
    return Array.isArray(this.values.enabledPolicies);
  }

  /** This scope's list. A first one starts from the defaults, or writing it would switch them off. */
  private get entries(): string[] {
    if (this.list) return this.list;
    const listed = asArray(this.values.enabledPolicies).map(String);
    if (this.hasList) return [...listed, ...impliedDefaults(this.config.catalogue, listed)];
    const { scopes } = this.config.asWritten();
    return this.scope !== "global" && scopes.some(({ values }) => values.enabledPolicies) ? [] : [DEFAULTS];
  }

  /** The policies that this scope's list stands for. */
  get enabled(): string[] {
    return namesIn(
      this.config.catalogue,
      this.entries.map((entry) => this.canonical(entry)),
    );
  }

  private canonical(name: string): string {
    return findBuiltin(this.config.catalogue, name)?.name ?? name;
  }

  paramsOf(name: string): Json {
    return asRecord(entryOf(asRecord(this.values.policyParams), name));
  }

  /** A builtin is switched by the list; any other policy by its `action`. */
  enable(names: readonly string[]): this {
    const kept = this.entries.filter((entry) => !names.map(without).includes(entry));
    this.list = names.includes(DEFAULTS) ? unique([DEFAULTS, ...kept]) : kept;
    const present = this.enabled;
    const added = names.filter((name) => findBuiltin(this.config.catalogue, name) && !present.includes(name));
    this.list = unique([...this.list, ...added]);
    for (const name of names) if (this.paramsOf(name).action === "off") this.setParam(name, "action", undefined);
    return this;
  }

  disable(names: readonly string[]): this {
    const builtins = names.filter((name) => findBuiltin(this.config.catalogue, name));
    if (builtins.length > 0) this.list = this.listWithout(builtins);
    // A list with none of the later defaults would bring them all back.
    for (const name of impliedDefaults(this.config.catalogue, this.list)) this.setParam(name, "action", "off");
    for (const name of names) if (!builtins.includes(name)) this.setParam(name, "action", "off");
    return this;
  }

  /** Somebody who turns most defaults off does not want those of later releases either. */
  private listWithout(names: readonly string[]): string[] {
    const kept = this.entries.filter((entry) => !names.includes(this.canonical(entry)));
    if (!kept.includes(DEFAULTS)) return kept;
    const defaults = defaultNames(this.config.catalogue);
    const left = this.enabled.filter((name) => !names.includes(name));
    const dropped = defaults.filter((name) => !left.includes(name));
    return dropped.length * 2 > defaults.length ? left : unique([...kept, ...dropped.map(without)]);
  }

  /** An entry left empty is removed, since it would hide the parameters of the scopes below it. */
  setParam(policy: string, key: string, value: unknown): this {
    const isLast = value === undefined && Object.keys(this.paramsOf(policy)).every((other) => other === key);
    return this.set(isLast ? ["policyParams", policy] : ["policyParams", policy, key], value);
  }

  set(path: Change[0], value: unknown): this {
    this.changes.push([path, value]);
    return this;
  }

  save(): string {
    const list = this.list ? listChanges("enabledPolicies", this.values.enabledPolicies, this.list) : [];
    return editConfig(this.config.world, this.scope, this.root, [...list, ...this.changes]);
  }
}
