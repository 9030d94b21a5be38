import type { Machine, Ran } from "../support/machine.js";
import { bash, prompt } from "../support/payloads.js";
import { compare, hookRun, printRow } from "./measure.js";

export function snapshots(create: () => Machine): void {
  const without = create();
  without.cli(["--remove-hooks", "protect-uncommitted-work"]);
  for (const size of [5000, 50_000]) {
    const machine = create();
    machine.cli(["--install-hooks"]);
    for (let index = 0; index < size; index++)
      machine.write(`lib/${index % 250}/file-${index}.ts`, `export const value = ${index};\n`);
    machine.sh("git add -A && git commit -qm files && echo edit >> src/app.ts");
    for (let index = 0; index < 1100; index++)
      machine.write(`${index < 100 ? "some" : "many"}/draft-${index}.md`, `draft ${index}\n`.repeat(100));
    const saves = (
      name: string,
      command: string,
    ): { name: string; run: ReturnType<typeof hookRun>; expect: string } => ({
      name,
      run: hookRun(machine, bash(command)),
      expect: "policy undo",
    });
    compare(
      `Snapshots in a repository of ${size} files`,
      [
        { name: "a call that destroys nothing, with the policy off", run: hookRun(without, bash("npm test")) },
        { name: "the same with it on", run: hookRun(machine, bash("npm test")) },
        saves("1 file at stake", "git checkout -- src/app.ts"),
        saves("100 files at stake", "rm -rf some"),
        saves("1,000 files at stake", "rm -rf many"),
        saves("1 file at stake in a hard reset, which looks at all", "git reset --hard"),
      ],
      41,
    );
  }
}

export function checkpoints(create: () => Machine): void {
  const machine = create();
  machine.cli(["--install-hooks"]);
  const name = (index: number): string => `lib/${index % 250}/file-${index}.ts`;
  for (let index = 0; index < 50_000; index++) machine.write(name(index), `export const value = ${index};\n`);
  machine.sh("git add -A && git commit -qm files && sleep 2 && git status");
  const { command } = machine.json("~/.claude/settings.json").hooks.UserPromptSubmit[0].hooks[0];
  const input = machine.payload(prompt("go"));
  let round = 0;
  const times = [200, 2000].map((changed) => {
    const change = (): void => {
      round++;
      for (let index = 0; index < changed; index++)
        machine.write(name(index), `export const round = ${round}; // ${index}\n`);
    };
    const run = (): Ran => machine.run("/bin/sh", ["-c", command], { input });
    change();
    return compare(
      `A checkpoint of 50,000 files, ${changed} of them changed`,
      [
        { name: "git status --ignored", run: () => machine.run("git", ["status", "--ignored"]), expect: "modified" },
        { name: "every change is new", prepare: change, run, target: changed === 200 ? 2 : undefined },
        { name: "the same with no server", prepare: change, run: hookRun(machine, prompt("go")) },
      ],
      11,
    )[1]!;
  });
  printRow("ten times the changed files", "", times[1]! / times[0]!, 10);
}
