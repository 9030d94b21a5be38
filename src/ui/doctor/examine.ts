/** Finds out whether the guard is really on. */
import { rmSync } from "node:fs";
import { ADAPTERS, installedFor } from "../../agents/adapters.js";
import { checkLaunch, checkManagedSettings, checkSettingsFiles } from "../../agents/claude-code/checks.js";
import { checkVersion, clientVersion, findClient, proveWithClient } from "../../agents/claude-code/client.js";
import { findInstallations, type Installation, modeOf } from "../../agents/claude-code/entries.js";
import { isPluginEnabled } from "../../agents/claude-code/plugin.js";
import { startsNothing } from "../../agents/claude-code/project-files.js";
import { eventsFor } from "../../agents/claude-code/registration.js";
import { checkFilterScript } from "../../agents/claude-code/shell-prefix.js";
import { type Diagnosis, error, REPAIR, warning } from "../../agents/diagnosis.js";
import { launcherPath } from "../../agents/hook-command.js";
import type { Scopes } from "../../engine/config/scopes.js";
import { foldersOfClone } from "../../engine/config/boundary.js";
import { coreOffNotice, unlistedNotice } from "../../engine/config/core.js";
import type { Setup } from "../../engine/setup.js";
import { withRunner } from "../../engine/user-code/runner.js";
import { wantedRareEvents } from "../../engine/wanted-events.js";
import { readEntries } from "../../history/activity/read.js";
import { traceFailurePath, traceSettings } from "../../history/traces/settings.js";
import { asRegistered, settingsRoot } from "../../runtime/install/install.js";
import { recordedPaths } from "../../runtime/install/launcher.js";
import type { World } from "../../services/world.js";
import { codeOf } from "../../system/data.js";
import { readIfPresent } from "../../system/files.js";
import { join } from "../../system/paths.js";
import { bestEffort, tempName, writeAtomic } from "../../system/store.js";
import { takeInventory } from "../reports/inventory.js";
import { type AgentExamination, examineAgent, unguardedAgents } from "./agents.js";
import { type Tried, tryInstallation } from "./installation.js";

export interface Examination {
  protected: boolean;
  policiesOn: number;
  installations: Tried[];
  /** When the client last called the hook. */
  lastCall: string | undefined;
  findings: Diagnosis[];
  /** The other agents that we are registered with. Their findings are among the above. */
  agents: AgentExamination[];
  /** `live`: the client itself was run. `static`: its settings were read, and the hook was called directly. */
  proof: { kind: "live" | "static"; stopped?: boolean; clientVersion?: string; cause?: string };
}

/** What our copy of the client's rules finds. The client's own word outranks it. */
const GUESSES =
  /^(?:settings-voided|hooks-skipped|hooks-disabled|subfolder|url-not-allowed|managed-settings|settings-dropped|not-installed)$/;

/** Whether Claude Code, started in `start`, would run our hooks. */
export async function examineClient(
  { world, config }: Setup,
  start: string,
  version: string | undefined,
): Promise<Pick<Examination, "proof" | "findings">> {
  const root = settingsRoot(config);
  const installations = findInstallations(world, root);
  const findings = [
    ...(installations.length === 0 && !isPluginEnabled(world, root)
      ? [error("not-installed", "The hooks are not installed for this folder.", "Run `policy --install-hooks`.")]
      : []),
    ...checkSettingsFiles(world, root),
    ...checkFilterScript(world, root),
    ...checkManagedSettings(world, installations),
    ...checkLaunch(world, installations, root, start),
    ...checkVersion(
      version,
      installations.some(({ entries }) => modeOf(entries) === "http"),
    ),
  ];
  const client = findClient(world);
  const obstacle = !client
    ? "claude is not installed"
    : !foldersOfClone(config).every((folder) => startsNothing(world, folder)) &&
      "this project's settings could run commands, and it is not trusted (policy trust)";
  const live =
    obstacle || !client
      ? { outcome: "unknown" as const, cause: obstacle || "" }
      : await proveWithClient(world, client, start, root);
  if (live.outcome === "unknown")
    return { findings, proof: { kind: "static", clientVersion: version, cause: live.cause } };
  const proof = { kind: "live" as const, stopped: live.outcome === "stopped", clientVersion: version };
  if (proof.stopped)
    return {
      proof,
      findings: findings.flatMap((finding) =>
        /^(?:not-installed|subfolder)$/.test(finding.id)
          ? []
          : GUESSES.test(finding.id)
            ? { ...finding, severity: "warning" }
            : finding,
      ),
    };
  const fix = findings.some(({ severity }) => severity === "error")
    ? "See the causes above."
    : "Run `claude doctor`, which names the settings that it refuses, and check how claude is started.";
  return {
    proof,
    findings: [...findings, error("call-ran", "Claude Code ran a test call that the guard should have stopped.", fix)],
  };
}

const PROBLEM_FIXES = {
  config: "Correct the value at that place.",
  "unknown-policy": "Correct the name; `policy --list-hooks` shows them all.",
  rule: "Correct the rule, then check it with `policy test`.",
  custom: "Correct the file, then check it with `policy test`.",
  untrusted: "Read the project's .policy folder, then run `policy trust`.",
};

function checkDefaults(config: Scopes): Diagnosis[] {
  const [off, unlisted] = [coreOffNotice(config), unlistedNotice(config)];
  return [
    ...(off ? [error("core-off", off.message, off.fix)] : []),
    ...(unlisted ? [warning("defaults-missing", unlisted.message, unlisted.fix)] : []),
  ];
}

function checkDataFolder({ dataDir, files }: World): Diagnosis[] {
  const probe = tempName(join(dataDir, "probe"));
  try {
    if (files.info(dataDir)) writeAtomic(probe, "probe");
    return [];
  } catch (failure) {
    const message = `Nothing can be written to ${dataDir} (${codeOf(failure)}). Calls are still judged, but not logged, and nothing is saved for undo.`;
    return [warning("unwritable", message, "Make room on that disk, or make the folder writable.")];
  } finally {
    bestEffort(() => rmSync(probe, { force: true }));
  }
}

function checkLauncher(world: World): Diagnosis[] {
  const paths = recordedPaths(world);
  const moved = (id: string, what: string, path: string | undefined): Diagnosis[] =>
    path && !world.files.info(world.files.real(path))
      ? [warning(id, `${what} has moved from ${path}. The hook has to fall back on another.`, REPAIR)]
      : [];
  return [...moved("node-moved", "Node", paths?.node), ...moved("package-moved", "The package", paths?.entry)];
}

async function checkEvents(
  setup: Setup,
  installations: readonly Installation[],
  version: string | undefined,
): Promise<Diagnosis[]> {
  const wanted = await withRunner(setup.world, (runner) =>
    wantedRareEvents(setup, runner, setup.additions().builtinRuns()),
  );
  const covers = installations.flatMap(({ entries }) =>
    entries.filter(({ matcher }) => !matcher || matcher === "*").map(({ event }) => event),
  );
  return (
    eventsFor(version, wanted.keys())
      .filter((event) => !covers.includes(event))
      // Installs from before skills' commands were judged still guard every tool call.
      .map((event) =>
        (event === "PreSkillShellCommand" ? warning : error)(
          "missing-event",
          `The ${event} event is not registered${wanted.has(event) ? `, and ${wanted.get(event)} needs it` : ""}.`,
          REPAIR,
        ),
      )
  );
}

export async function examine(setup: Setup): Promise<Examination> {
  const { world, config } = setup;
  const root = settingsRoot(config);
  const installations = findInstallations(world, root);
  const inventory = await takeInventory(setup);
  const policiesOn = inventory.policies.filter(({ enabled }) => enabled).length;
  const version = clientVersion(world);
  const agents: AgentExamination[] = [];
  for (const adapter of ADAPTERS)
    if (installedFor(world, adapter, root).length > 0) agents.push(await examineAgent(setup, adapter));
  const isElsewhere = agents.length > 0 && installations.length === 0 && !isPluginEnabled(world, root);
  const { findings, proof }: Pick<Examination, "proof" | "findings"> = isElsewhere
    ? {
        proof: { kind: "static", cause: "the hooks are not installed for it" },
        findings: findClient(world)
          ? [
              warning(
                "agent-unguarded",
                "Claude Code is on this machine, and is not guarded.",
                "Run `policy --install-hooks`.",
              ),
            ]
          : [],
      }
    : await examineClient(setup, config.roots.start, version);
  findings.push(...agents.flatMap((agent) => agent.findings), ...unguardedAgents(world, root));
  if (
    agents.length > 0 &&
    world.platform !== "win32" &&
    !recordedPaths(world) &&
    agents.some((agent) => agent.installations.some(({ scope }) => scope === "user"))
  )
    findings.push(error("no-launcher", `${launcherPath(world)} is gone, so the hooks do nothing.`, REPAIR));
  const tested: Examination["installations"] = [];
  if (installations.length + agents.length > 0) findings.push(...checkLauncher(world));
  if (installations.length > 0) findings.push(...(await checkEvents(setup, installations, version)));
  const calls = installations.flatMap(({ scope, entries }) =>
    entries.filter(({ event }) => event === "PreToolUse").map(() => scope),
  );
  if (calls.length > 1) {
    const fix =
      installations.length > 1
        ? `Keep one: \`policy --remove-hooks --scope ${calls.at(-1) === "local" ? "local" : "user"}\`.`
        : REPAIR;
    findings.push(
      warning(
        "double-install",
        `The hooks are installed twice (${calls.join(" and ")}), so every call is judged and logged twice.`,
        fix,
      ),
    );
  }
  for (const installation of installations) {
    const { faults, ...result } = await tryInstallation(config, installation);
    findings.push(...faults.filter(({ id }) => !(proof.stopped && id === "server-down")));
    tested.push(result);
  }
  if (policiesOn === 0)
    findings.push(
      error("no-policies", "No policy is enabled, not even the core ones.", "Run `policy --install-hooks defaults`."),
    );
  else findings.push(...checkDefaults(asRegistered(config)));
  findings.push(...checkDataFolder(world));
  findings.push(...inventory.problems.map(({ kind, message }) => error(kind, message, PROBLEM_FIXES[kind])));

  const undelivered = traceSettings(config) && readIfPresent(world.files, traceFailurePath(world));
  if (undelivered)
    findings.push(
      warning(
        "traces-waiting",
        `Traces are waiting on disk. ${undelivered}`,
        "Check the endpoint. They go with the next turn.",
      ),
    );
  const [latest] = readEntries(world);
  return {
    protected: findings.every(({ severity }) => severity !== "error"),
    policiesOn,
    installations: tested,
    lastCall: latest?.entry.time,
    findings,
    proof,
    agents,
  };
}
