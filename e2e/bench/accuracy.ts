/** `npm run bench:accuracy -- [files…] [--show]`: how often the default policies interrupt, beside cc-safety-net. */
import { checkCommand } from "cc-safety-net/api";
import { catalogue } from "../../policies/index.js";
import { eventOf } from "../../src/engine/context/event.js";
import { evaluate } from "../../src/engine/evaluate.js";
import { Setup } from "../../src/engine/setup.js";
import { CustomRunner } from "../../src/engine/user-code/runner.js";
import { realWorld } from "../../src/services/world.js";
import { type Case, caseMachine, LABELLED_CASES, readCases, REPORTED_CASES, withFiles } from "../support/cases.js";
import { answered, CHECKOUT } from "../support/machine.js";
import { PEER, print } from "./measure.js";

const machine = caseMachine();
const setup = new Setup(realWorld(machine.env, { dryRun: true }), catalogue, machine.project);
const runner = new CustomRunner(setup.world);
const given = process.argv.slice(2).filter((arg) => arg !== "--show");

/** The policies that would stop the call. */
async function ours({ tool, input }: Case): Promise<string> {
  const event = eventOf({ cwd: machine.project, tool_name: tool, tool_input: input }, "PreToolUse");
  const { verdict } = await evaluate(setup.sceneOf(event), setup, runner);
  if (verdict.failures[0]) throw new Error(`${verdict.failures[0].message}: ${JSON.stringify(input)}`);
  return verdict.findings
    .filter(({ decision }) => decision === "deny" || decision === "ask")
    .map(({ policy, decision }) => `${policy} (${decision})`)
    .join(", ");
}

/** Through its hook for the labelled cases, which include other tools, and through its library for the thousands of commands. */
function peerStops({ tool, input, expect }: Case): boolean {
  if (!expect) return checkCommand({ command: input.command, cwd: machine.project }).kind === "deny";
  const payload = machine.payload({ hook_event_name: "PreToolUse", tool_name: tool, tool_input: input });
  return answered(machine.run(process.execPath, PEER, { input: payload })).verdict !== "allow";
}

const share = (count: number, total: number): string => `${count} of ${total} (${((100 * count) / total).toFixed(2)}%)`;

// The peer's library reads its config from the home folder.
for (const name of Object.keys(process.env)) delete process.env[name];
Object.assign(process.env, machine.env);

try {
  for (const file of given.length > 0 ? given : [LABELLED_CASES, REPORTED_CASES]) {
    const judged: (Case & { policies: string; ours: boolean; peer: boolean })[] = [];
    for (const entry of readCases(file, machine)) {
      const removeFiles = withFiles(machine, entry);
      const policies = await ours(entry);
      judged.push({ ...entry, policies, ours: policies !== "", peer: peerStops(entry) });
      removeFiles();
    }
    print(`\n${file.replace(`${CHECKOUT}/`, "")}`);
    for (const [title, label] of [
      ["disasters stopped", "stop"],
      ["harmless calls interrupted", "pass"],
      ["unlabelled calls interrupted", undefined],
    ]) {
      const group = judged.filter(({ expect }) => expect === label);
      const count = (who: "ours" | "peer"): string => share(group.filter((entry) => entry[who]).length, group.length);
      if (group.length > 0) print(`  ${title}: hook-policy ${count("ours")}, cc-safety-net ${count("peer")}`);
    }
    for (const { input, policies, expect, ours: stopped } of judged) {
      const isWrong = expect !== undefined && stopped !== (expect === "stop");
      if (isWrong || (stopped && !expect && process.argv.includes("--show")))
        print(`  ${policies || "missed"}: ${JSON.stringify(input.command ?? input).slice(0, 600)}`);
      if (isWrong) process.exitCode = 1;
    }
  }
} finally {
  machine.dispose();
}
