import { mkdirSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { policySource, ruleSource } from "../../fixtures/custom.js";
import { quoteWord } from "../../src/system/text.js";
import { CHECKOUT } from "../support/machine.js";
import { bash, call, prompt, stop } from "../support/payloads.js";
import { useMachine } from "../support/testing.js";
import { readTree } from "../support/tree.js";

describe("rules", () => {
  test.each([".policy/rules/own.md", "~/.policy/rules/own.md", ".claude/hookify.own.local.md"])(
    "%s applies from a subfolder, and is listed, logged and explained",
    (path) => {
      const machine = useMachine();
      machine.write(path, ruleSource("event: bash\naction: block\npattern: make\\s+deploy"));
      const cwd = machine.path("src");
      expect(machine.hook({ ...bash("MAKE  deploy"), cwd }, { cwd })).toMatchObject({
        verdict: "deny",
        reason: expect.stringContaining("Not now."),
      });
      expect(machine.activity()[0].policies).toEqual(["own"]);
      expect(machine.report(["explain", "make deploy"]).policies).toMatchObject([{ name: "own", verdict: "deny" }]);
      expect(machine.report(["--list-hooks"]).policies).toContainEqual(
        expect.objectContaining({ name: "own", enabled: true }),
      );
    },
  );

  test("every edit applies to the next call, also one that keeps the file's size and time", () => {
    const machine = useMachine();
    const verdicts = () => ["one", "two"].map((word) => machine.hook(bash(`echo ${word}`)).verdict);
    const save = (word) => {
      machine.write(".policy/rules/own.md", ruleSource(`event: bash\npattern: ${word}`));
      machine.sh("touch -t 202601010000 .policy/rules/own.md");
    };
    save("one");
    expect(verdicts()).toEqual(["instruct", "allow"]);
    save("two");
    expect(verdicts()).toEqual(["allow", "instruct"]);
    machine.sh("rm .policy/rules/own.md");
    expect(verdicts()).toEqual(["allow", "allow"]);
  });

  test("a bare pattern fires on a prompt, and at Stop once in a turn", () => {
    const machine = useMachine();
    machine.write(".policy/rules/asked.md", ruleSource("event: prompt\npattern: deploy"));
    machine.write(".policy/rules/done.md", ruleSource("event: stop\npattern: .*", "Run the tests."));
    expect(machine.hook(prompt("Deploy it")).reason).toContain("Not now.");
    expect(machine.hook(stop())).toMatchObject({ status: 2, stderr: expect.stringContaining("Run the tests.") });
    expect(machine.hook(stop({ stop_hook_active: true })).status).toBe(0);
  });

  test.each([
    ["event: bash\npattern: (a+)+$", "a.md:3: its pattern took too long"],
    ["event: bash\npattern: (", "a.md:3: this rule can never fire"],
    ["event: bsh\npattern: a", 'a.md:2: this rule can never fire: "bsh" is no event'],
  ])("the rule %j is reported with its line, and costs only itself", (frontMatter, message) => {
    const machine = useMachine();
    machine.write(".policy/rules/a.md", ruleSource(frontMatter));
    machine.write(".policy/rules/b.md", ruleSource("event: bash\naction: block\npattern: echo"));
    for (const session_id of ["first", "second"]) {
      const { verdict, json } = machine.hook({ ...bash(`echo ${"a".repeat(60)}!`), session_id });
      expect([verdict, json.systemMessage]).toEqual(["deny", expect.stringContaining(message)]);
    }
  });
});

describe("policy new and policy test", () => {
  test.each([
    [[], ".policy/rules/own.md", bash("make deploy"), "instruct", "pattern: make deploy"],
    [["--code"], ".policy/policies/own.ts", call("Write", { file_path: "config/production.yml" }), "deny", '"/config/'],
  ])("%j writes one that works, whose examples can fail", (flags, path, payload, verdict, part) => {
    const machine = useMachine();
    machine.cli(["new", "own", ...flags]);
    machine.cli(["trust"]);
    expect(machine.hook(payload).verdict).toBe(verdict);
    expect(machine.cli(["test"])).toMatchObject({ status: 0, stdout: expect.stringContaining("all hold") });
    machine.write(path, machine.read(path).replace(part, `${part}-other`));
    expect(machine.cli(["test"])).toMatchObject({ status: 1, stdout: expect.stringContaining("should fire") });
    expect(machine.cli(["new", "own", ...flags])).toMatchObject({ status: 1 });
    expect(machine.read(path)).toContain("-other");
  });

  test("an untrusted project's code fails the run unless --trust is given", () => {
    const machine = useMachine();
    machine.write(".policy/policies/own.mjs", policySource("own", "return allow();"));
    expect([machine.cli(["test"]).status, machine.cli(["test", "--trust"]).status]).toEqual([1, 0]);
  });

  test("the typed policy passes the type checker, and the test kit runs under node:test", () => {
    const machine = useMachine();
    machine.cli(["new", "own", "--code"]);
    mkdirSync(machine.path("node_modules"));
    symlinkSync(CHECKOUT, machine.path("node_modules/hook-policy"));
    machine.write("package.json", { type: "module" });
    machine.write(
      "own.test.ts",
      `import { assertExamples } from "hook-policy/testing";
      import own from "./.policy/policies/own.js";
      await assertExamples(own);
      await assertExamples(own, { fires: ["ls"] }).then(() => { throw new Error("it cannot fail"); }, () => {});`,
    );
    const flags = ["--strict", "--module", "nodenext", "--target", "es2022", "--outDir", "out", "own.test.ts"];
    expect(machine.run(process.execPath, [join(CHECKOUT, "node_modules/typescript/bin/tsc"), ...flags]).stdout).toBe(
      "",
    );
    expect(machine.run(process.execPath, ["--test", "out/own.test.js"]).status).toBe(0);
  });

  test("a builtin that is copied into the policies folder runs", () => {
    const machine = useMachine();
    const folder = machine.path("~/.policy/policies");
    machine.sh(
      `mkdir -p ${quoteWord(folder)} && cd '${CHECKOUT}/policies' && cp -r support data ${quoteWord(folder)} && cd ${quoteWord(folder)} && sed -i 's#../../src/index.js#hook-policy#' */*.ts`,
    );
    machine.write(
      `${folder}/own.ts`,
      `import { customPolicies } from "hook-policy"; import policy from "./data/block-gh-pipeline.js"; customPolicies.add({ ...policy, name: "own" });`,
    );
    expect(machine.hook(bash("gh pr merge 1")).reason).toContain("by own because");
  });

  test("a config that we write points to a schema that is there", () => {
    const machine = useMachine();
    machine.cli(["--install-hooks", "--scope", "project"]);
    const schema = machine.json(`.policy/${machine.json(".policy/hooks-config.json").$schema}`);
    expect(schema.properties.policyParams.properties["block-sudo"].properties).toHaveProperty("allowPatterns");
  });
});

describe("policy import", () => {
  function withPeers() {
    const machine = useMachine();
    const peer = (name, from) => policySource(name, `return instruct("${name} spoke");`).replace("hook-policy", from);
    machine.write("~/.claudeye/hooks-config.json", {
      enabledPolicies: ["block-sudo", "block-claudeye-commands"],
      policyParams: { "block-sudo": { allowPatterns: ["sudo ls"] } },
      customHooksPath: "./old.js",
    });
    machine.write("~/old.js", peer("old", "claudeye"));
    machine.write(".failproofai/policies-config.json", { enabledPolicies: ["failproofai/block-helm", "block-magic"] });
    machine.write(".failproofai/policies/team-policies.mjs", peer("team", "failproofai"));
    machine.write(".claude/settings.json", {
      hooks: { PreToolUse: [{ hooks: [{ type: "command", command: "npx -y failproofai --hook PreToolUse" }] }] },
    });
    return machine;
  }

  test("it shows what it would do, and changes nothing without --yes", () => {
    const machine = withPeers();
    const before = readTree(machine.home);
    const { stdout } = machine.cli(["import"]);
    for (const text of ["block-helm", "no counterpart: the policy block-magic", "team-policies.mjs", "still installed"])
      expect(stdout).toContain(text);
    expect(readTree(machine.home)).toEqual(before);
  });

  test("policies, parameters and files carry over, theirs stay, and twice equals once", () => {
    const machine = withPeers();
    const theirs = readTree(machine.home);
    machine.cli(["import", "--yes"]);
    const once = readTree(machine.project);
    machine.cli(["import", "--yes"]);
    expect(readTree(machine.project)).toEqual(once);
    expect(readTree(machine.home)).toMatchObject(theirs);
    machine.cli(["trust"]);
    expect(["sudo id", "helm list"].map((command) => machine.hook(bash(command)).verdict)).toEqual(["deny", "deny"]);
    expect(machine.hook(bash("sudo ls")).reason).toMatch(/team spoke[^]*old spoke/);
  });
});
