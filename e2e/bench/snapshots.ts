import type { Machine } from "../support/machine.js";
import { bash } from "../support/payloads.js";
import { compare, hookRun } from "./measure.js";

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
