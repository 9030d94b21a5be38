import { pause } from "../../src/system/time-limit.js";
import { converse, runs, type Step } from "../support/client.js";
import type { Machine } from "../support/machine.js";
import { bash } from "../support/payloads.js";
import { median, PEER, print, printRow } from "./measure.js";

const ROUNDS = 4;
const CALLS_A_ROUND = 40;
/** Far less than a real model takes to answer. */
const THINKING_MS = 100;

export async function inClient(create: () => Machine): Promise<void> {
  await timeCalls(create, "a command that only reads", (number) => `echo $((${number} + 1000))`);
  const mayWrite = (number: number): string => `expr ${number} + 1000`;
  await timeCalls(create, "a program that may write", mayWrite, THINKING_MS);
  await timeCalls(create, "the same with no pause between calls", mayWrite);
}

/** The time from the model's answer to its next request is one tool call with all its hooks. */
async function timeCalls(
  create: () => Machine,
  title: string,
  commandOf: (number: number) => string,
  thinkingMs = 0,
): Promise<void> {
  const installed = (...flags: string[]): Machine => {
    const machine = create();
    machine.cli(["--install-hooks", ...flags]);
    return machine;
  };
  const machines = {
    "no hooks": create(),
    "cc-safety-net (PreToolUse only)": create(),
    "hook-policy, default install": installed(),
    "hook-policy, --resident": installed("--resident"),
    "hook-policy, --no-resident": installed("--no-resident"),
  };
  machines["cc-safety-net (PreToolUse only)"].write("~/.claude/settings.json", {
    hooks: { PreToolUse: [{ hooks: [{ type: "command", command: process.execPath, args: PEER }] }] },
  });
  const gaps = Object.values(machines).map((): number[] => []);
  for (let round = 0; round < ROUNDS; round++) {
    for (const [index, machine] of Object.values(machines).entries()) {
      const answered: number[] = [];
      const script = Array.from({ length: CALLS_A_ROUND + 3 }, (_, number) => async (): Promise<Step> => {
        if (thinkingMs > 0) await pause(thinkingMs);
        answered.push(performance.now());
        return runs(commandOf(number));
      });
      const { times, requests } = await converse(machine, script);
      if (!requests.at(-1)?.includes(String(1000 + CALLS_A_ROUND))) throw new Error("the scripted calls did not run");
      gaps[index]?.push(...times.slice(4).map((time, at) => time - answered[at + 3]!));
    }
  }
  const [none = 0, ...others] = gaps.map(median);
  print(
    `\nAdded to ${title} inside Claude Code, which takes ${none.toFixed(1)} ms with no hooks (medians of ${ROUNDS * CALLS_A_ROUND})`,
  );
  others.forEach((time, index) =>
    printRow(
      Object.keys(machines)[index + 1]!,
      `${(time - none).toFixed(1)} ms`,
      (time - none) / (others[0]! - none),
      index === 1 ? 0.25 : undefined,
    ),
  );
}

const CLIENTS = 8;
const CALLS = 10_000;

export async function underLoad(create: () => Machine): Promise<void> {
  const machine = create();
  machine.cli(["--install-hooks"]);
  machine.cli(["serve", "--stop"]);
  const { pid } = machine.startServer();
  const memory: string[] = [];
  let [next, wrong] = [0, 0];
  const started = performance.now();
  const runClient = async (_: unknown, client: number): Promise<void> => {
    for (let number = next++; number < CALLS; number = next++) {
      const command = `${number % 3 === 0 ? "sudo" : "echo"} call-${number}-end`;
      const { verdict, reason } = await machine.registered({ ...bash(command), session_id: `client-${client}` });
      if (number % 3 === 0 ? verdict !== "deny" || !reason.includes(command) : verdict !== "allow") wrong++;
      if ((number + 1) % (CALLS / 5) === 0) memory.push((Number(machine.sh(`ps -o rss= -p ${pid}`)) / 1024).toFixed(0));
    }
  };
  await Promise.all(Array.from({ length: CLIENTS }, runClient));

  const logged = machine.report(["log", "--stats", "--event", "PreToolUse"]).total;
  print(
    `\nResident server, ${CLIENTS} clients, ${CALLS} calls in ${((performance.now() - started) / 1000).toFixed(0)} s`,
  );
  print(
    `  wrong answers: ${wrong}; calls missing from the log: ${CALLS - logged}; memory after each fifth: ${memory.join(", ")} MB`,
  );
  if (wrong > 0 || logged !== CALLS) process.exitCode = 1;
}
