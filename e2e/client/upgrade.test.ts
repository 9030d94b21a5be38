import { expect, test } from "vitest";
import { converse, runs } from "../support/client.js";
import { FORMAT_1, withRelease } from "../support/releases.js";
import { useMachine } from "../support/testing.js";

test.each([
  ["user", []],
  ["project", []],
  ["local", []],
  ["user", ["--resident"]],
  ["local", ["--resident"]],
])(
  "an install of format 1 in %s scope %j guards after the package is replaced, and after a repair",
  async (scope, flags) => {
    const machine = useMachine();
    const release = withRelease(machine, FORMAT_1);
    expect(release.cli(["--install-hooks", "--scope", scope, ...flags]).status).toBe(0);
    const isGuarded = async () => {
      const { requests } = await converse(machine, [runs("sudo -n true"), runs("echo $((6 * 7))ok")]);
      return requests[1].includes("by block-sudo") && requests[2].includes("42ok");
    };
    release.upgrade();
    expect(await isGuarded()).toBe(true);

    const findings = (...args) =>
      JSON.parse(release.cli(["doctor", "--json", ...args]).stdout)
        .findings.map(({ id }) => id)
        .filter((id) => id !== "server-down");
    expect(findings()).toEqual(flags.length > 0 ? ["missing-event"] : ["missing-event", "slow-install"]);
    expect(findings("--fix")).toEqual([]);
    expect(await isGuarded()).toBe(true);
    if (flags.length === 0)
      await expect.poll(() => machine.report(["serve", "--status"]).running, { timeout: 20_000 }).toBe(true);
  },
);
