/** Interleaved runs, so that every figure is a ratio within one run. */
import { join } from "node:path";
import { sleepSync } from "../../src/system/store.js";
import { BINARY, CHECKOUT, type Loose, type Machine, type Ran } from "../support/machine.js";

export const PEER = [
  join(CHECKOUT, "e2e/node_modules/cc-safety-net/dist/bin/cc-safety-net.js"),
  "hook",
  "--claude-code",
];

export const print = (line: string): void => void process.stdout.write(`${line}\n`);

export const median = (values: readonly number[]): number =>
  values.toSorted((a, b) => a - b)[values.length >> 1] ?? NaN;

export interface Contender {
  name: string;
  run(): Ran;
  /** Runs before each run, and is not timed. */
  prepare?(): void;
  /** A text that the output must hold; without it, the output must be empty. A quick wrong answer is no result. */
  expect?: string;
  target?: number;
}

export function bareNodeArgs(machine: Machine): string[] {
  return [machine.write(join(machine.root, "bare.cjs"), 'JSON.parse(require("fs").readFileSync(0, "utf8"));')];
}

export function nodeRun(machine: Machine, args: string[], payload: Loose): () => Ran {
  const input = machine.payload(payload);
  return () => machine.run(process.execPath, args, { input });
}

export const hookRun = (machine: Machine, payload: Loose): (() => Ran) =>
  nodeRun(machine, [BINARY, "--hook", payload.hook_event_name], payload);

/** A run's time depends on what ran just before it, so each round has another order. */
const shuffled = <T>(items: T[]): T[] =>
  items
    .map((item) => ({ item, place: Math.random() }))
    .sort((a, b) => a.place - b.place)
    .map(({ item }) => item);

/**
 * Each contender's time in milliseconds, after a round that warms the caches: the first one's median, and for the others
 * that times the median of their ratios to it within a round, which cancels the machine's drift.
 */
export function race(contenders: readonly Contender[], rounds: number, pauseMs = 0): number[] {
  const times = contenders.map((): number[] => []);
  for (let round = -1; round < rounds; round++) {
    for (const [index, { name, run, expect, prepare }] of shuffled([...contenders.entries()])) {
      prepare?.();
      sleepSync(pauseMs);
      const started = performance.now();
      const { status, stdout, stderr } = run();
      if (round >= 0) times[index]?.push(performance.now() - started);
      if (status !== 0 || (expect === undefined ? stdout !== "" : !stdout.includes(expect)))
        throw new Error(`${name} answered wrongly: ${status} ${stdout.slice(0, 300)} ${stderr}`);
    }
  }
  const [first = []] = times;
  return times.map((own) => median(first) * median(own.map((time, round) => time / first[round]!)));
}

export function printRow(name: string, figure: string, ratio?: number, target?: number): void {
  const verdict =
    target === undefined || ratio === undefined ? "" : `  target ${target}: ${ratio <= target ? "met" : "MISSED"}`;
  print(
    `  ${name.padEnd(58)}${figure.padStart(11)}${ratio === undefined ? "" : `${ratio.toFixed(2)}×`.padStart(9)}${verdict}`,
  );
}

/** Prints each contender's time as a ratio to the first one's. */
export function compare(title: string, contenders: readonly Contender[], rounds: number, pauseMs = 0): number[] {
  print(`\n${title} (medians of ${rounds})`);
  const times = race(contenders, rounds, pauseMs);
  for (const [index, { name, target }] of contenders.entries())
    printRow(name, `${times[index]?.toFixed(1)} ms`, times[index]! / times[0]!, target);
  return times;
}

/** Runs a Node program, and has it report its peak memory in megabytes as it exits. */
export function withPeakMemory(machine: Machine, args: string[], input = ""): Ran & { megabytes: number } {
  const probe = machine.write(
    join(machine.root, "peak.cjs"),
    'process.on("exit", () => require("fs").writeSync(2, `\\npeak ${require("fs").existsSync("/proc/self/status") ? /VmHWM:\\s*(\\d+)/.exec(require("fs").readFileSync("/proc/self/status", "utf8"))[1] : process.resourceUsage().maxRSS}`));',
  );
  const ran = machine.run(process.execPath, ["--require", probe, ...args], { input });
  return { ...ran, megabytes: Number(/peak (\d+)$/.exec(ran.stderr)?.[1]) / 1024 };
}
