import { readFileSync } from "node:fs";
import { join } from "node:path";
import { BINARY, CHECKOUT, type Machine } from "../support/machine.js";
import { bash, printed } from "../support/payloads.js";
import { bareNodeArgs, compare, hookRun, median, nodeRun, PEER, print, printRow, withPeakMemory } from "./measure.js";

const ROUNDS = 41;
const CALL = bash("git status --short && npm test 2>&1 | tail -n 20");

const policyFor = (tool: string): string => `import { customPolicies, allow, deny } from "hook-policy";
customPolicies.add({
  name: "no-production",
  match: { events: ["PreToolUse"], toolNames: ["${tool}"] },
  fn: async (ctx) => {
    return JSON.stringify(ctx.toolInput).includes("production") ? deny("Use staging.") : allow();
  },
});`;

export function coldStart(create: () => Machine): void {
  const withAll = (files: Record<string, string> = {}): Machine => {
    const machine = create();
    machine.cli(["--install-hooks", "all", "--no-resident"]);
    for (const [name, content] of Object.entries(files)) machine.write(name, content);
    return machine;
  };
  const [defaults, all] = [create(), withAll()];
  const rule = (number: number): [string, string] => [
    `.policy/rules/rule-${number}.md`,
    `---\nname: rule-${number}\nevent: bash\npattern: deploy\\s+--env[= ]stage${number}\\b\n---\nAsk first.\n`,
  ];
  const source = [
    "src/effects/walk.ts",
    "src/effects/expand.ts",
    "src/effects/call.ts",
    "src/services/snapshots/stake.ts",
  ].map((name) => readFileSync(join(CHECKOUT, name), "utf8"));
  const output = printed(source.join("").slice(0, 30_000));
  const registered = all.json("~/.claude/settings.json").hooks.PreToolUse[0].hooks[0].command;
  // With every builtin on, the same call three times running earns a warning, so each ends in a new number.
  let turn = 0;
  const varying = (
    machine: Machine,
    command: string = CALL.tool_input.command,
    program = process.execPath,
    args = [BINARY, "--hook", "PreToolUse"],
  ): (() => ReturnType<Machine["run"]>) => {
    return () => machine.run(program, args, { input: machine.payload(bash(command + turn++)) });
  };

  const served = withAll({ "~/.policy/policies/own.mjs": policyFor("Bash") });
  served.cli(["--install-hooks", "--served"]);
  const client = served.json("~/.claude/settings.json").hooks.PreToolUse[0].hooks[0].command;
  compare(
    "One call with no server",
    [
      { name: "cc-safety-net, passing Bash call", run: nodeRun(defaults, PEER, CALL) },
      { name: "Node that only parses stdin", run: nodeRun(all, bareNodeArgs(all), CALL) },
      {
        name: "passing Bash call, every builtin",
        run: varying(all, undefined, "/bin/sh", ["-c", registered]),
        target: 0.85,
      },
      {
        name: "  with 50 markdown rules",
        run: varying(withAll(Object.fromEntries(Array.from({ length: 50 }, (_, number) => rule(number))))),
      },
      {
        name: "  with a custom policy that does not match",
        run: varying(withAll({ "~/.policy/policies/own.mjs": policyFor("Write") })),
      },
      {
        name: "  with a custom policy that matches",
        run: varying(withAll({ "~/.policy/policies/own.mjs": policyFor("Bash") })),
      },
      { name: "clean 30 KB output, every builtin", run: hookRun(all, output), target: 0.85 },
    ],
    ROUNDS,
  );
  compare(
    "One call through the server, after a pause",
    [
      { name: "cc-safety-net, passing Bash call", run: nodeRun(defaults, PEER, CALL) },
      {
        name: "every builtin, and a custom policy that matches",
        run: varying(served, undefined, "/bin/sh", ["-c", client]),
      },
    ],
    15,
    500,
  );

  print("\nPeak memory (medians of 7)");
  const peak = (args: string[], payload = CALL): number =>
    median(Array.from({ length: 7 }, () => withPeakMemory(all, args, all.payload(payload)).megabytes));
  const bare = peak(bareNodeArgs(all));
  const rows = [
    ["Node that only parses stdin", bare],
    ["passing Bash call, every builtin", peak([BINARY, "--hook", "PreToolUse"])],
    ["clean 30 KB output, every builtin", peak([BINARY, "--hook", "PostToolUse"], output)],
    ["cc-safety-net, passing Bash call", peak(PEER)],
  ] as const;
  for (const [name, megabytes] of rows) printRow(name, `${megabytes.toFixed(1)} MB`, megabytes / bare);
}
