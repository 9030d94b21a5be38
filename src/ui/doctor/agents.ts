/** Finds out whether the guard is on in the agents other than Claude Code. */

import type { Adapter, Installed } from "../../agents/adapter.js";
import { ADAPTERS, installedFor, isOnMachine, limitsOf } from "../../agents/adapters.js";
import { findInstallations, modeOf } from "../../agents/claude-code/entries.js";
import { copilot } from "../../agents/copilot/registration.js";
import { type Diagnosis, error, REPAIR, warning } from "../../agents/diagnosis.js";
import type { Proof } from "../../agents/scripted-model.js";
import { foldersOfClone } from "../../engine/config/boundary.js";
import type { Setup } from "../../engine/setup.js";
import { planFor } from "../../runtime/install/agents.js";
import { settingsRoot } from "../../runtime/install/install.js";
import type { World } from "../../services/world.js";
import { messageOf } from "../../system/data.js";
import { findProgram } from "../../system/exec.js";
import { join } from "../../system/paths.js";
import type { Examination } from "./examine.js";

export interface AgentExamination extends Pick<Examination, "proof" | "findings"> {
  agent: string;
  title: string;
  installations: Installed[];
  /** What the guard cannot do there. */
  limits: string[];
}

/** Whether starting the agent here could run what an untrusted project holds. */
function runsProjectCode({ world, config }: Setup, adapter: Adapter): boolean {
  return foldersOfClone(config).some((folder) =>
    adapter.projectFiles.some((name) => world.files.info(join(folder, name))),
  );
}

function checkEntries(world: World, adapter: Adapter, place: Installed): Diagnosis[] {
  try {
    return planFor(world, adapter, place).isCurrent
      ? []
      : [warning("stale-entries", `Our entries in ${place.path} are not as this version writes them.`, REPAIR)];
  } catch (failure) {
    return [error("settings-dropped", messageOf(failure), "Mend the file.")];
  }
}

export async function examineAgent(setup: Setup, adapter: Adapter): Promise<AgentExamination> {
  const { world, config } = setup;
  const { name, title } = adapter.wire;
  const root = settingsRoot(config);
  const installations = installedFor(world, adapter, root);
  const findings = [
    ...installations.flatMap((place) => checkEntries(world, adapter, place)),
    ...adapter.check(world, installations, root),
  ];
  const program = findProgram(world, adapter.program);
  const obstacle = !adapter.prove
    ? "it cannot be run against a scripted model"
    : !program
      ? `${adapter.program} is not installed`
      : runsProjectCode(setup, adapter)
        ? "it would run this project's code, which is not trusted (policy trust)"
        : undefined;
  const live: Proof = obstacle
    ? { outcome: "unknown", cause: obstacle }
    : await adapter.prove!(world, program!, config.roots.start);
  if (live.outcome === "ran" && findings.every(({ severity }) => severity !== "error"))
    findings.push(
      error(
        "call-ran",
        `${title} ran a test call that the guard should have stopped.`,
        "Check its settings, and how it is started.",
      ),
    );
  const proof: Examination["proof"] =
    live.outcome === "unknown"
      ? { kind: "static", cause: live.cause }
      : { kind: "live", stopped: live.outcome === "stopped" };
  return { agent: name, title, installations, limits: limitsOf(adapter), findings, proof };
}

/** Agents on this machine that we are not registered with. Copilot also runs a project's Claude Code hooks. */
export function unguardedAgents(world: World, root: string): Diagnosis[] {
  const inProject = findInstallations(world, root).filter(({ scope }) => scope !== "user");
  const http = inProject.find(({ entries }) => modeOf(entries) === "http");
  return ADAPTERS.filter((adapter) => isOnMachine(world, adapter)).flatMap((adapter) => {
    const { name, title } = adapter.wire;
    if (adapter === copilot && http)
      return warning(
        "copilot-drops-file",
        `${http.path} has HTTP hooks, so Copilot CLI runs no hook from it.`,
        `Run \`policy --install-hooks --scope ${http.scope} --served\`.`,
      );
    if (installedFor(world, adapter, root).length > 0 || (adapter === copilot && inProject.length > 0)) return [];
    return warning(
      "agent-unguarded",
      `${title} is on this machine, and is not guarded.`,
      `Run \`policy --install-hooks --agent ${name}\`.`,
    );
  });
}
