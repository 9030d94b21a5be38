import { ADAPTERS, installedFor } from "../../agents/adapters.js";
import { findInstallations } from "../../agents/claude-code/entries.js";
import { hookEntries, isOurs } from "../../agents/hook-entries.js";
import { jsonAt } from "../../agents/hooks-file.js";
import { configScopeOf, INSTALL_SCOPES, type InstallScope } from "../../agents/scopes.js";
import { ScopeEditor } from "../../engine/config/switches.js";
import { findBuiltin } from "../../engine/config/validate.js";
import type { Setup } from "../../engine/setup.js";
import { unregisterAgent } from "../../runtime/install/agents.js";
import { settingsRoot, unregister } from "../../runtime/install/install.js";
import { UserError } from "../../system/data.js";
import { agentsNamed } from "./agents.js";
import { say, sayDone, sayJson, sayWarning } from "./terminal.js";
import { type CommonOptions, oneOf, openSetup, policyNames, scopeOf } from "./workspace.js";

interface Report {
  done: string[];
  warnings: string[];
  failures: string[];
}

async function removeEntries(
  { config, world }: Setup,
  scopes: readonly InstallScope[],
  agent: string | undefined,
  report: Report,
): Promise<void> {
  const { claude, others } = agentsNamed(agent, true, () => true);
  const root = settingsRoot(config);
  const attempt = async (work: () => Promise<{ path: string; changed: boolean }>): Promise<void> => {
    try {
      const { path, changed } = await work();
      if (changed) report.done.push(`Took the hooks out of ${path}. Config and data are kept.`);
    } catch (error) {
      if (!(error instanceof UserError)) throw error;
      report.failures.push(error.message);
    }
  };
  for (const scope of claude ? scopes : []) await attempt(() => unregister(config, scope));
  for (const adapter of others)
    for (const place of installedFor(world, adapter, root).filter(({ scope }) => scopes.includes(scope))) {
      const entries = hookEntries(jsonAt(world, place.path));
      if (
        adapter.trust &&
        entries.some(
          ({ event, group, entry }) =>
            !isOurs(entry) &&
            entries.some((other) => isOurs(other.entry) && other.event === event && other.group < group),
        )
      )
        report.warnings.push(
          `Hooks of your own stood after ours in ${place.path}. ${adapter.wire.title} trusts a hook by its place, so trust them again there.`,
        );
      await attempt(async () => ({ ...place, ...(await unregisterAgent(config, adapter, place.scope)) }));
    }
  for (const { scope } of claude ? findInstallations(world, root) : [])
    report.warnings.push(`The hooks are still installed in ${scope} scope: policy --remove-hooks --scope ${scope}`);
  for (const adapter of ADAPTERS)
    for (const { scope } of installedFor(world, adapter, root))
      report.warnings.push(
        `The hooks are still installed for ${adapter.wire.title}: policy --remove-hooks --agent ${adapter.wire.name} --scope ${scope}`,
      );
}

async function removePolicies(
  words: string[],
  setup: Setup,
  scopes: readonly InstallScope[],
  report: Report,
): Promise<string[]> {
  const isCustom = words.length === 1 && words[0] === "custom";
  const names = isCustom
    ? []
    : words.includes("all")
      ? setup.catalogue.map(({ name }) => name)
      : await policyNames(words, setup);
  for (const editor of scopes.map((scope) => new ScopeEditor(setup.config, configScopeOf(scope)))) {
    const isListed = (name: string): boolean => !findBuiltin(setup.catalogue, name) || editor.enabled.includes(name);
    const here = scopes.length > 1 && !editor.hasList && editor.scope !== "global" ? [] : names.filter(isListed);
    if (isCustom && editor.values.customPoliciesPath !== undefined)
      report.done.push(`Removed customPoliciesPath from ${editor.set(["customPoliciesPath"], undefined).save()}`);
    if (here.length > 0) report.done.push(`Turned off ${here.join(", ")} in ${editor.disable(here).save()}`);
  }
  return names;
}

export async function removeHooks(
  words: string[],
  options: CommonOptions & { scope?: string; agent?: string },
): Promise<number> {
  const setup = openSetup(options);
  const everywhere = oneOf("--scope", options.scope ?? "user", [...INSTALL_SCOPES, "all", "global"]) === "all";
  const inProject = settingsRoot(setup.config) !== setup.world.home;
  const scopes = everywhere
    ? INSTALL_SCOPES.filter((scope) => scope === "user" || inProject)
    : [scopeOf(options.scope)];
  const report: Report = { done: [], warnings: [], failures: [] };
  if (words.length === 0) await removeEntries(setup, scopes, options.agent, report);
  for (const name of words.length === 0 ? [] : await removePolicies(words, setup, scopes, report)) {
    const { config } = openSetup(options);
    const [source] = config.asWritten().enabledBy(name);
    if (!source && config.isOn(name))
      report.warnings.push(`${name} stays on until you trust this project: policy trust`);
    if (source)
      report.warnings.push(`${name} is still on, by the ${source} config: policy --remove-hooks ${name} --scope all`);
  }
  if (options.json) sayJson(report);
  else {
    report.done.forEach(sayDone);
    if (report.done.length + report.failures.length === 0)
      say(`There was nothing to remove in ${everywhere ? "any" : scopes[0]} scope.`);
    report.warnings.forEach(sayWarning);
  }
  if (report.failures.length > 0) throw new UserError(report.failures.join("\n"));
  return 0;
}
