import { afterAll, expect, test } from "vitest";
import { caseMachine, LABELLED_CASES, readCases } from "../support/cases.js";
import { call } from "../support/payloads.js";
import { installResident } from "../support/resident.js";

const machine = caseMachine();
const resident = installResident(machine);
resident.join();
afterAll(() => machine.dispose());

const withoutSnapshotId = ({ json }) => JSON.stringify(json).replace(/policy undo [\w-]+/g, "");

test.each(readCases(LABELLED_CASES, machine))(
  "$expect, cold and resident alike: $input",
  async ({ tool, input, expect: label }) => {
    const cold = machine.hook(call(tool, input));
    expect(cold.verdict).toMatch(label === "stop" ? /deny|ask/ : /allow/);
    expect(withoutSnapshotId(await resident.ask(call(tool, input)))).toBe(withoutSnapshotId(cold));
  },
);
