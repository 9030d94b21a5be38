/** Schedules users' own policies: one after another while they are quick, side by side once one is slow. */
import { messageOf } from "../../system/data.js";
import { matchesEvent } from "../api/events.js";
import { Receipts } from "../receipts.js";
import type { Run, Setup } from "../setup.js";
import { type Tally, toResult } from "../verdict.js";
import type { CustomFile } from "./files.js";
import type { Described } from "./protocol.js";
import type { CustomRunner } from "./runner.js";

/** How long later policies wait, all in all, for earlier ones whose replacements they should see. */
const PATIENCE_MS = 400;
const STAGGER_MS = 25;
/** The whole takes at most one timeout and this much more. */
const GRACE_MS = 600;

/** Returns the names of all the policies that the files register. */
export async function runCustomPolicies(
  setup: Setup,
  runner: CustomRunner,
  tally: Tally,
  receipts: Receipts,
): Promise<string[]> {
  const { world } = setup;
  const started = world.now();
  const timeoutMs = Math.min(setup.config.setting("customPolicyTimeoutMs"), tally.scene.deadline - started - GRACE_MS);
  const timeLeft = (): number => Math.max(1, Math.min(timeoutMs, started + timeoutMs + GRACE_MS - world.now()));
  const { type, toolName } = tally.scene.event;
  const fresh = type === "SessionStart";
  const names: string[] = [];
  const pending: Promise<void>[] = [];

  async function inTurn(work: Promise<void>): Promise<void> {
    pending.push(work);
    let timer: NodeJS.Timeout | undefined;
    await Promise.race([
      work,
      new Promise(
        (resolve) => (timer = setTimeout(resolve, Math.max(STAGGER_MS, started + PATIENCE_MS - world.now()))),
      ),
    ]);
    clearTimeout(timer);
  }

  async function runPolicy(file: CustomFile, index: number, run: Run<Described>): Promise<void> {
    const { scene } = tally;
    try {
      const receipt = { path: receipts.path, key: receipts.keyFor(`${file.path} ${index}`) };
      const job = { index, owner: run.owner, params: run.settings.params, receipt };
      const result = toResult(await runner.run(file.path, job, scene, timeLeft()));
      // Another policy replaced the same thing meanwhile, and this replacement must build on that one.
      if (result.decision.startsWith("replace") && tally.scene !== scene) return await runPolicy(file, index, run);
      tally.add(run.policy.name, run.settings, result);
    } catch (error) {
      tally.fail(
        `policy ${run.policy.name}`,
        `The policy ${run.policy.name} (${file.path}) failed and was skipped: ${messageOf(error)}`,
      );
    }
  }

  async function runFile(file: CustomFile): Promise<void> {
    try {
      const policies = await runner.describe(file.path, timeLeft(), { fresh, cwd: tally.scene.cwd });
      for (const [index, policy] of policies.entries()) {
        names.push(policy.name);
        if (!matchesEvent(policy.match, type, toolName)) continue;
        const run = setup.runOf(policy);
        if (run) await inTurn(runPolicy(file, index, run));
      }
    } catch (error) {
      tally.fail(
        `file ${file.path}`,
        `The policies in ${file.path} are off, because it failed to load: ${messageOf(error)}`,
      );
    }
  }

  for (const file of setup.customFiles) await inTurn(runFile(file));
  while (pending.length > 0) await pending.shift();
  return names;
}
