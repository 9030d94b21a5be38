import { existsSync } from "node:fs";
import { expect, test } from "vitest";
import { Machine } from "../support/machine.js";
import { processesAtHome } from "../support/processes.js";
import { useMachine } from "../support/testing.js";

test("a machine goes with all that it left running, and takes nothing of another's", () => {
  const [machine, other] = [new Machine(), useMachine()];
  const { pid } = other.startServer();
  machine.startServer();
  machine.sh('(n=0; while :; do n=$((n + 1)); mkdir -p "$HOME/late/$n"; done) >/dev/null 2>&1 &');
  machine.dispose();
  expect([processesAtHome(machine.root), existsSync(machine.root)]).toEqual([[], false]);
  expect(processesAtHome(other.root)).toEqual([pid]);
});
