/** The activity log and replay, at sizes that take years to reach. */
import { appendFileSync, mkdirSync } from "node:fs";
import { BINARY, type Machine } from "../support/machine.js";
import { compare, print, printRow, withPeakMemory } from "./measure.js";

function withLog(machine: Machine, count: number): Machine {
  mkdirSync(machine.path("~/.policy/activity"), { recursive: true });
  for (let day = 25; day > 0; day--) {
    const time = new Date(Date.now() - day * 86_400_000).toISOString();
    const entry = {
      v: 1,
      time,
      event: "PreToolUse",
      tool: "Bash",
      session: "s",
      project: machine.project,
      verdict: "allow",
      policies: [],
      summary: "npm test",
      durationMs: 3,
    };
    appendFileSync(
      machine.path(`~/.policy/activity/${time.slice(0, 10)}.jsonl`),
      `${JSON.stringify(entry)}\n`.repeat(count / 25),
    );
  }
  return machine;
}

export function activityLog(create: () => Machine): void {
  const contenders = [100_000, 1_000_000].map((count) => {
    const machine = withLog(create(), count);
    return { name: `${count} entries`, run: () => machine.cli(["log"]), expect: "npm test" };
  });
  compare("The first page of the activity log", contenders, 11);
}

/** Writes transcripts of 10 MB each, and returns how many tool calls they hold. */
function writeTranscripts(machine: Machine, folder: string, megabytes: number): number {
  const output = "src/app.ts:12: const total = items.reduce((sum, item) => sum + item.price, 0);\n".repeat(25);
  let calls = 0;
  for (let file = 0; file < megabytes / 10; file++) {
    let text = "";
    while (text.length < 10 * 2 ** 20) {
      const id = `toolu_${calls++}`;
      const use = {
        type: "tool_use",
        id,
        name: "Bash",
        input: { command: calls % 500 === 0 ? "git push origin main" : `grep -rn total${calls} src | head -n 25` },
      };
      const answer = { type: "tool_result", tool_use_id: id, content: output };
      text += `${JSON.stringify({ type: "assistant", cwd: machine.project, message: { content: [use] } })}\n`;
      text += `${JSON.stringify({ type: "user", cwd: machine.project, message: { content: [answer] }, toolUseResult: { stdout: output, stderr: "" } })}\n`;
    }
    machine.write(`${folder}/${file}.jsonl`, text);
  }
  return calls;
}

export function replay(create: () => Machine): void {
  const machine = create();
  let first: number | undefined;
  print("\nReplay (one run each)");
  for (const megabytes of [100, 1000]) {
    const calls = writeTranscripts(machine, `~/${megabytes}`, megabytes);
    const started = performance.now();
    const { stdout, megabytes: peak } = withPeakMemory(machine, [
      BINARY,
      "replay",
      "--json",
      machine.path(`~/${megabytes}`),
    ]);
    const seconds = (performance.now() - started) / 1000;
    if (JSON.parse(stdout).toolCalls !== calls) throw new Error("replay miscounted the calls");
    printRow(
      `${megabytes} MB, ${calls} calls, peak memory ${peak.toFixed(0)} MB`,
      `${seconds.toFixed(1)} s`,
      seconds / (first ??= seconds),
      12,
    );
  }
}
