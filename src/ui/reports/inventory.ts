/** Every policy with its state: what `--list-hooks` and the dashboard show. */
import { ADAPTERS, installedFor } from "../../agents/adapters.js";
import { findInstallations } from "../../agents/claude-code/entries.js";
import { isPluginEnabled } from "../../agents/claude-code/plugin.js";
import type { ParamSpec } from "../../engine/api/params.js";
import type { Builtin, Policy } from "../../engine/api/policy.js";
import type { Scopes, Source } from "../../engine/config/scopes.js";
import { COMMON_PARAMS } from "../../engine/config/schema.js";
import type { Run, Setup } from "../../engine/setup.js";
import { withRunner } from "../../engine/user-code/runner.js";
import { settingsRoot } from "../../runtime/install/install.js";
import { messageOf } from "../../system/data.js";
import { titleOf } from "../../testing/examples.js";

export interface Parameter extends Pick<ParamSpec, "type" | "description" | "choices" | "secret"> {
  name: string;
  value: unknown;
  from: Source;
}

export interface Listed {
  name: string;
  kind: "builtin" | "rule" | "custom";
  category: string;
  description: string;
  enabled: boolean;
  /** The scopes that enable it, or that hold its file. */
  scopes: Source[];
  beta: boolean;
  /** Enabled by a project that is not trusted, and so not running. */
  heldBack: boolean;
  path?: string;
  parameters: Parameter[];
  examples: { fires: string[]; passes: string[] };
}

export interface Inventory {
  project: string;
  trusted: boolean;
  policies: Listed[];
  installations: { scope: string; path: string; events: string[]; resident: boolean }[];
  /** What else brings the hooks: other agents' installs, and the plugin. */
  alsoGuarded: string[];
  problems: { kind: "config" | "unknown-policy" | "rule" | "custom" | "untrusted"; message: string }[];
}

export function parametersOf(policy: Pick<Policy, "name" | "params">, written: Scopes): Parameter[] {
  const { params, from, given } = written.settingsFrom(policy);
  return Object.entries<ParamSpec>({ ...policy.params, ...COMMON_PARAMS }).map(
    ([name, { type, description, choices, secret, default: fallback }]) => {
      const value = params[name] ?? fallback;
      return {
        name,
        type,
        description,
        choices,
        secret,
        value: secret && value ? "(hidden)" : value,
        from: secret && value ? "global" : given.includes(name) ? from : "default",
      };
    },
  );
}

/** The scopes that list a builtin. An untrusted project's list does not take the place of the defaults. */
export function sourcesOf(name: string, config: Scopes, written: Scopes): Source[] {
  const listing = written.enabledBy(name);
  return listing.length > 0 ? listing : config.enabledBy(name);
}

type Facts = Pick<Listed, "kind" | "category" | "enabled" | "scopes"> & Partial<Listed>;

export async function takeInventory(setup: Setup): Promise<Inventory> {
  const { config, world } = setup;
  const [written, additions] = [config.asWritten(), setup.additions()];
  const listed = (policy: Omit<Policy, "fn">, facts: Facts): Listed => ({
    name: policy.name,
    description: policy.description ?? "",
    beta: false,
    heldBack: false,
    parameters: parametersOf(policy, written),
    examples: {
      fires: (policy.examples?.fires ?? []).map(titleOf),
      passes: (policy.examples?.passes ?? []).map(titleOf),
    },
    ...facts,
  });
  const runs = [setup, additions].flatMap((part): Run[] => [...part.builtinRuns(), ...part.ruleRuns()]);
  const running = new Set(runs.map(({ policy }) => policy));
  const builtin = (policy: Builtin): Listed => {
    const scopes = sourcesOf(policy.name, config, written);
    const heldBack = scopes.length > 0 && !running.has(policy) && written.settingsFrom(policy).action !== "off";
    return listed(policy, {
      kind: "builtin",
      category: policy.category,
      enabled: running.has(policy),
      scopes,
      beta: policy.beta ?? false,
      heldBack,
    });
  };
  const rules = [...setup.rules, ...additions.rules].map(({ rule, scope }) =>
    listed(rule, {
      kind: "rule",
      category: "Rules",
      enabled: running.has(rule),
      scopes: [scope],
      path: rule.data.path,
    }),
  );

  const loadProblems: string[] = [];
  const custom = await withRunner(world, async (runner) => {
    const files = setup.customFiles.map(async ({ path, scope }) => {
      try {
        const policies = await runner.describe(path, config.setting("customPolicyTimeoutMs"), {
          fresh: true,
          cwd: config.roots.start,
        });
        const isOn = (policy: Omit<Policy, "fn">): boolean => setup.runOf(policy) !== undefined;
        return policies.map((policy) =>
          listed(policy, { kind: "custom", category: "Custom policies", enabled: isOn(policy), scopes: [scope], path }),
        );
      } catch (error) {
        loadProblems.push(`${path} fails to load: ${messageOf(error)}`);
        return [];
      }
    });
    return (await Promise.all(files)).flat();
  });

  const customNames = custom.map(({ name }) => name);
  const problems = {
    config: [...additions.configProblems, ...config.problems],
    "unknown-policy": [...additions.unknownNames(customNames), ...setup.unknownNames(customNames)],
    rule: [...additions.ruleProblems, ...setup.ruleProblems],
    custom: loadProblems,
    untrusted: [additions.heldBack() ?? []].flat(),
  };
  return {
    project: config.roots.project,
    trusted: config.trusted,
    policies: [...setup.catalogue.map(builtin), ...rules, ...custom],
    alsoGuarded: [
      ...(isPluginEnabled(world, settingsRoot(config)) ? ["Claude Code, by the plugin"] : []),
      ...ADAPTERS.flatMap((adapter) =>
        installedFor(world, adapter, settingsRoot(config)).length > 0 ? adapter.wire.title : [],
      ),
    ],
    installations: findInstallations(world, settingsRoot(config)).map(({ scope, path, entries }) => ({
      scope,
      path,
      events: entries.map(({ event }) => event),
      resident: entries.some(({ entry }) => entry.type === "http"),
    })),
    problems: Object.entries(problems).flatMap(([kind, messages]) =>
      messages.map((message) => ({ kind: kind as keyof typeof problems, message })),
    ),
  };
}
