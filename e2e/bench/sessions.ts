/** The index beside ccusage and grep, and the evals' cache. */

import { chmodSync, readFileSync, rmSync } from "node:fs";
import { findTranscripts } from "../../src/history/replay/replay.js";
import { realWorld } from "../../src/services/world.js";
import { join } from "../../src/system/paths.js";
import { BINARY, CHECKOUT, Machine, type Ran } from "../support/machine.js";
import { saveWithSubagent, Script } from "../support/transcripts.js";
import { compare, printRow, withPeakMemory } from "./measure.js";

const CCUSAGE = join(CHECKOUT, `e2e/node_modules/@ccusage/ccusage-${process.platform}-${process.arch}/bin/ccusage`);

/** Copies of the transcripts in `TRANSCRIPTS`, each under new ids, or else made-up ones. */
function fill(machine: Machine, megabytes: number, count = Infinity): void {
  const real = process.env.TRANSCRIPTS ? findTranscripts(realWorld({}), [process.env.TRANSCRIPTS]) : [];
  for (let number = 0, bytes = 0; bytes < megabytes * 2 ** 20 && number < count; number++) {
    const script = new Script(`session-${number}`);
    for (let step = 0; real.length === 0 && step < 200; step++)
      script
        .prompt(`Fix rebase case ${step}`)
        .calls("Bash", { command: `grep -rn total${step} src` }, "src/app.ts:12: const total = 0;\n".repeat(150));
    const text =
      script.text ||
      readFileSync(real[number % real.length]!, "utf8").replace(
        /"(?:msg_|req_|toolu_|uuid":"|sessionId":")/g,
        `$&${number}-`,
      );
    machine.write(`~/.claude/projects/project-${number % 9}/session-${number}.jsonl`, text);
    bytes += text.length;
  }
}

export function sessionIndex(create: () => Machine): void {
  chmodSync(CCUSAGE, 0o755);
  for (const megabytes of [100, 1000]) {
    const machine = create();
    fill(machine, megabytes);
    const peer = (): Ran => machine.run(CCUSAGE, ["daily", "--json", "--offline"]);
    const ours = (): Ran => machine.cli(["usage", "--json"]);
    const forget = (): void => rmSync(machine.path("~/.policy/cache/sessions"), { recursive: true, force: true });
    const { totals } = JSON.parse(peer().stdout);
    const expect = String(totals.totalTokens);
    compare(
      `Usage of ${megabytes} MB, on first use`,
      [
        { name: "ccusage", run: peer, expect },
        { name: "policy usage", prepare: forget, run: ours, expect, target: 5 },
      ],
      3,
    );
    forget();
    for (const command of ["usage", "sessions"])
      printRow(
        `peak memory of policy ${command}, indexing`,
        `${withPeakMemory(machine, [BINARY, command, "--json"]).megabytes.toFixed(0)} MB`,
      );
    printRow("cost, against ccusage's", "", JSON.parse(ours().stdout).total.costUsd / totals.totalCost);
    compare(
      "Once indexed",
      [
        { name: "ccusage", run: peer, expect },
        { name: "policy usage", run: ours, expect, target: 1 },
      ],
      7,
    );
    compare(
      "A search",
      [
        {
          name: "grep -r",
          run: () => machine.run("/bin/sh", ["-c", "grep -r rebase ~/.claude/projects | wc -l"]),
          expect: "\n",
        },
        {
          name: "policy search",
          run: () => machine.cli(["search", "rebase"]),
          expect: "rebase",
          target: megabytes > 100 ? 0.33 : undefined,
        },
      ],
      7,
    );
  }
}

export function evalCache(create: () => Machine): void {
  const [short, full] = [create(), create()];
  for (let number = 0; number < 1000; number++) saveWithSubagent(short, `session-${number}`);
  fill(full, Infinity, 1000);
  compareRuns(short, "of three calls", 3);
  compareRuns(full, "of full length", 1);
}

function compareRuns(machine: Machine, kind: string, rounds: number): void {
  const run = (): Ran => ({ ...machine.cli(["evals", "run"]), status: 0 });
  const forget = (): void => rmSync(machine.path("~/.policy/cache"), { recursive: true, force: true });
  const expect = "1000 sessions";
  compare(
    `The builtin evals over 1,000 conversations ${kind}`,
    [
      { name: "the first run", prepare: forget, run, expect },
      { name: "the second", run, expect, target: 0.1 },
    ],
    rounds,
  );
}
