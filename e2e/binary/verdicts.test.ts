import { afterAll, expect, onTestFinished, test } from "vitest";
import { caseMachine, LABELLED_CASES, readCases, REPORTED_CASES, withFiles } from "../support/cases.js";
import { call } from "../support/payloads.js";
import { installResident } from "../support/resident.js";

const machine = caseMachine();
const resident = installResident(machine);
resident.join();
afterAll(() => machine.dispose());

const withoutSnapshotId = ({ json }) => JSON.stringify(json).replace(/policy undo [\w-]+/g, "");

test.each([LABELLED_CASES, REPORTED_CASES].flatMap((path) => readCases(path, machine)))(
  "$expect, cold and resident alike: $input",
  async ({ tool, input, expect: label, files }) => {
    onTestFinished(withFiles(machine, { tool, input, files }));
    const cold = machine.hook(call(tool, input));
    expect(cold.verdict).toMatch(label === "stop" ? /deny|ask/ : /allow/);
    expect(withoutSnapshotId(await resident.ask(call(tool, input)))).toBe(withoutSnapshotId(cold));
  },
);
