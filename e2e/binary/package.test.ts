import { cpSync, existsSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { policySource } from "../../fixtures/custom.js";
import { answered, CHECKOUT } from "../support/machine.js";
import { npmSettings } from "../support/npm.js";
import { bash } from "../support/payloads.js";
import { useMachine } from "../support/testing.js";

const sources = {
  "npm pack": (machine, npm) =>
    join(machine.root, npm(["pack", "--silent", "--pack-destination", machine.root], CHECKOUT).split("\n").at(-1)),
  "a git URL": (machine) => {
    const clone = join(machine.root, "clone");
    const files = machine.sh("git -c safe.directory='*' ls-files -co --exclude-standard", CHECKOUT).split("\n");
    for (const file of files.filter((name) => existsSync(join(CHECKOUT, name))))
      cpSync(join(CHECKOUT, file), join(clone, file));
    machine.sh("git init -q && git add -A && git commit -qm all", clone);
    return `git+file://${clone}`;
  },
};

test.each(Object.keys(sources))(
  "installed globally from %s, it denies sudo and runs a custom policy",
  { timeout: 600_000 },
  (source) => {
    const machine = useMachine();
    const env = npmSettings(machine);
    const npm = (args, cwd) => {
      const { status, stdout, stderr } = machine.run("npm", args, { cwd, env });
      expect(status, stderr).toBe(0);
      return stdout.trim();
    };
    const policy = join(machine.root, "global/bin/policy");
    npm(["install", "-g", "--prefix", dirname(dirname(policy)), sources[source](machine, npm)]);
    machine.write("own.ts", policySource("own", 'const text: string = "Own."; return deny(text);'));
    expect(machine.run(policy, ["--install-hooks", "custom", "own.ts"])).toMatchObject({ status: 0 });
    const reasonFor = (command) =>
      answered(machine.run(policy, ["--hook"], { input: machine.payload(bash(command)) })).reason;
    expect(reasonFor("sudo id")).toContain("block-sudo");
    expect(reasonFor("id")).toContain("Own.");
    expect(machine.run(policy, ["doctor"]).stdout).toContain("Protected.");
    expect(machine.read("~/.policy/bin/hook")).not.toContain(CHECKOUT);
  },
);
