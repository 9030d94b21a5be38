/** The processes that a test has left at work, such as the one that saves a call's changes once the answer has gone out. */
import { execFileSync } from "node:child_process";
import { bestEffort, sleepSync } from "../../src/system/store.js";

const MOST_TRIES = 500;

/** A test's folder has a name of its own, so only what that test started has it in its environment. */
export function processesAtHome(root: string): number[] {
  // With our own environment, which may name that home by now, ps would list itself.
  const env = { PATH: "/usr/bin:/bin" };
  const lines = execFileSync("ps", ["axeww", "-o", "pid=,command="], { env, encoding: "utf8", maxBuffer: 1 << 28 });
  return lines
    .split("\n")
    .filter((line) => line.includes(` HOME=${root}/`))
    .map((line) => Number.parseInt(line));
}

/** Returns once they are gone, and with them any that they started meanwhile. */
export function endProcessesAtHome(root: string): void {
  for (let tries = 0; tries < MOST_TRIES; tries++) {
    const pids = processesAtHome(root);
    if (pids.length === 0) return;
    for (const pid of pids) bestEffort(() => process.kill(pid, "SIGKILL"));
    sleepSync(10);
  }
  throw new Error(`Processes with a home in ${root} would not end.`);
}
