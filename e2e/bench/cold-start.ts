import { readFileSync } from "node:fs";
import { join } from "node:path";
import { BINARY, CHECKOUT, type Machine } from "../support/machine.js";
import { bash, printed } from "../support/payloads.js";
import { bareNodeArgs, compare, hookRun, median, nodeRun, PEER, print, printRow, withPeakMemory } from "./measure.js";

const ROUNDS = 150;
const CALL = bash("git status --short && npm test 2>&1 | tail -n 20");

const policyFor = (
  tool: string,
  preamble = "",
  work = "",
): string => `import { customPolicies, allow, deny } from "hook-policy";
${preamble}
customPolicies.add({
  name: "no-production",
  match: { events: ["PreToolUse"], toolNames: ["${tool}"] },
  fn: async (ctx) => {
    ${work}
    return JSON.stringify(ctx.toolInput).includes("production") ? deny("Use staging.") : allow();
  },
});`;

export function coldStart(create: () => Machine): void {
  const withAll = (files: Record<string, string> = {}): Machine => {
    const machine = create();
    machine.cli(["--install-hooks", "all"]);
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

  const times = compare(
    "Cold start",
    [
      { name: "Node that only parses stdin", run: nodeRun(all, bareNodeArgs(all), CALL) },
      { name: "passing Bash call, every builtin", run: varying(all), target: 1.25 },
      {
        name: "  with 50 markdown rules",
        run: varying(withAll(Object.fromEntries(Array.from({ length: 50 }, (_, number) => rule(number))))),
      },
      {
        name: "  with a custom policy that does not match",
        run: varying(withAll({ "~/.policy/policies/own.mjs": policyFor("Write") })),
        target: 1.3,
      },
      {
        name: "  with a custom policy that matches",
        run: varying(withAll({ "~/.policy/policies/own.mjs": policyFor("Bash") })),
        target: 2,
      },
      {
        name: "  with one that writes a file, in a process of its own",
        run: varying(
          withAll({
            "~/.policy/policies/own.mjs": policyFor(
              "Bash",
              'import { writeFileSync } from "node:fs";',
              'writeFileSync("/dev/null", "");',
            ),
          }),
        ),
      },
      {
        name: "  with one that imports a package, in a process of its own",
        run: varying(
          withAll({
            "~/.policy/policies/own.mjs": policyFor("Bash", 'import "tiny";'),
            "~/node_modules/tiny/index.js": "",
          }),
        ),
      },
      {
        name: "  a line that needs the full shell parser",
        run: varying(all, `for f in src/*.ts; do wc -l "$f"; done; echo $(date) `),
      },
      {
        name: "  through the registered command and its shell",
        run: varying(all, undefined, "/bin/sh", ["-c", registered]),
      },
      { name: "passing Bash call, default policies", run: hookRun(defaults, CALL), target: 1.25 },
      { name: "clean 30 KB output, every builtin", run: hookRun(all, output), target: 1.25 },
      { name: "cc-safety-net, passing Bash call", run: nodeRun(defaults, PEER, CALL) },
    ],
    ROUNDS,
  );
  const added = times[2]! - times[1]!;
  printRow("what the 50 rules add", `${added.toFixed(1)} ms`, added / times[0]!, 0.1);

  print("\nPeak memory (medians of 7)");
  const peak = (args: string[], payload = CALL): number =>
    median(Array.from({ length: 7 }, () => withPeakMemory(all, args, all.payload(payload)).megabytes));
  const bare = peak(bareNodeArgs(all));
  const rows = [
    ["Node that only parses stdin", bare, undefined],
    ["passing Bash call, every builtin", peak([BINARY, "--hook", "PreToolUse"]), 1.3],
    ["clean 30 KB output, every builtin", peak([BINARY, "--hook", "PostToolUse"], output), 1.3],
    ["cc-safety-net, passing Bash call", peak(PEER), undefined],
  ] as const;
  for (const [name, megabytes, target] of rows) printRow(name, `${megabytes.toFixed(1)} MB`, megabytes / bare, target);
}
