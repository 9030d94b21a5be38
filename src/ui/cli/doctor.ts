import { ADAPTERS, installedFor } from "../../agents/adapters.js";
import { findInstallations } from "../../agents/claude-code/entries.js";
import { type Diagnosis, REPAIR } from "../../agents/diagnosis.js";
import type { Config } from "../../engine/config/config.js";
import { coreOffNotice } from "../../engine/config/core.js";
import { registerAgent } from "../../runtime/install/agents.js";
import { register, settingsRoot } from "../../runtime/install/install.js";
import { plural } from "../../system/format.js";
import type { AgentExamination } from "../doctor/agents.js";
import { type Examination, examine } from "../doctor/examine.js";
import { ago, color, indent, plain, say, sayDone, sayJson, sayWarning } from "./terminal.js";
import { type CommonOptions, openSetup } from "./workspace.js";

export function sayProof({ proof, findings }: Pick<Examination, "proof" | "findings">, agent = "Claude Code"): void {
  const name = `${agent}${proof.clientVersion ? ` ${proof.clientVersion}` : ""}`;
  say(
    proof.kind === "live"
      ? `Live proof: ${name} ${proof.stopped ? "was stopped from running" : "RAN"} a harmless test call.`
      : plain(`Static checks only, since ${agent} could not be asked: ${proof.cause}.`),
  );
  sayFindings(findings);
}

function sayFindings(findings: readonly Diagnosis[]): void {
  for (const { severity, message, fix } of findings)
    say(`${severity === "error" ? color.red("✗") : color.yellow("!")} ${plain(message)}`, indent(`Fix: ${fix}`, 2));
}

export function warnOfCoreOff(config: Config): void {
  const off = coreOffNotice(config);
  if (off) sayWarning(`${off.message} ${off.fix}`);
}

export function sayAgent({ title, limits, proof, findings }: AgentExamination): void {
  say(...limits.map((limit) => color.dim(indent(limit, 2))));
  sayProof({ proof, findings }, title);
}

export async function doctor(options: CommonOptions & { fix?: boolean }): Promise<number> {
  const setup = openSetup(options);
  const { world, config } = setup;
  const repaired: string[] = [];
  let examination = await examine(setup);
  if (options.fix && examination.findings.some(({ fix }) => fix.startsWith(REPAIR))) {
    for (const { scope } of findInstallations(world, settingsRoot(config)))
      repaired.push((await register(setup, scope)).path);
    for (const adapter of ADAPTERS)
      for (const place of installedFor(world, adapter, settingsRoot(config)))
        if (registerAgent(config, adapter, place.scope).changed) repaired.push(place.path);
    examination = await examine(openSetup(options));
  }
  const exitCode = examination.protected ? 0 : 1;
  if (options.json) return (sayJson({ ...examination, repaired }), exitCode);

  const { installations, lastCall, policiesOn, findings } = examination;
  for (const path of repaired) sayDone(`Wrote our entries in ${path} again.`);
  for (const { scope, path, answer, ms } of installations) {
    say(
      `Installed in ${scope} scope: ${plain(path)}`,
      answer === "deny" && `  It denied a harmless test call, as it should, in ${ms} ms.`,
    );
  }
  for (const agent of examination.agents) {
    for (const { scope, path } of agent.installations)
      say(`Installed for ${agent.title} in ${scope} scope: ${plain(path)}`);
    sayAgent({ ...agent, findings: [] });
  }
  say(
    `${examination.agents.length > 0 ? "An agent" : "Claude Code"} last called it: ${lastCall ? `${ago(lastCall, world.now())} (${plain(lastCall)})` : "never"}`,
    `${plural(policiesOn, "policy is", "policies are")} on here.`,
    "",
  );
  if (installations.length === 0 && examination.agents.length > 0 && examination.proof.kind === "static")
    sayFindings(findings);
  else sayProof(examination);
  say(
    findings.length > 0 && "",
    examination.protected ? color.green("Protected.") : color.red("Not protected as configured."),
  );
  return exitCode;
}
