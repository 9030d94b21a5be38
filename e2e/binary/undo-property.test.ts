import { chmodSync, mkdirSync, rmSync, symlinkSync } from "node:fs";
import { dirname } from "node:path";
import fc from "fast-check";
import { expect, test } from "vitest";
import { quoteWord } from "../../src/system/text.js";
import { Machine } from "../support/machine.js";
import { bash } from "../support/payloads.js";
import { readTree } from "../support/tree.js";

const NAMES = ["a.ts", "two words.md", "-rf", "naïve ü.txt", "st*r[1]", "it's", "line\nbreak", ".hidden", ":colon"];

const file = fc.record({
  folder: fc.constantFrom(".", "src", "src/deep", "my docs"),
  name: fc.constantFrom(...NAMES),
  state: fc.constantFrom("clean", "modified", "staged", "new and staged", "untracked", "ignored"),
  kind: fc.constantFrom(0o644, 0o755, 0o600, "link"),
  bytes: fc.uint8Array({ maxLength: 40 }),
});

const pathOf = ({ folder, name, state }) => `${folder}/${name}${state === "ignored" ? ".local" : ""}`;

/** Each stays inside the throwaway project. `$1` and `$2` are files of the tree, and `$3` is a folder. */
const COMMANDS = [
  "git reset --hard",
  "git checkout .",
  "git checkout -f main",
  "git checkout HEAD -- $3",
  "git restore --staged --worktree $3",
  "git clean -fd",
  "git clean -fdx",
  "git reset --hard && git clean -fdx",
  "git rm -rf $3",
  "cd $3 && rm -rf ./*",
  "rm -rf $3/*",
  "rm -f $1 $2",
  "mv -f $1 $2",
  "cp -f $1 $2",
  "find $3 -name '*.ts' -delete",
];

function plant(machine, files) {
  const put = (entry, bytes) => {
    const path = machine.path(pathOf(entry));
    mkdirSync(dirname(path), { recursive: true });
    rmSync(path, { force: true });
    if (entry.kind === "link") symlinkSync(`nowhere-${bytes.toString("hex")}`, path);
    else chmodSync(machine.write(path, bytes), entry.kind);
  };
  const inState = (pattern) => files.filter(({ state }) => pattern.test(state));
  machine.write(".gitignore", "*.local\n");
  for (const entry of inState(/^(?:clean|modified|staged)$/)) put(entry, Buffer.from("committed"));
  machine.sh("git add -A && git commit -qm files && git branch -f main");
  for (const entry of inState(/staged/)) put(entry, Buffer.from(entry.bytes));
  machine.sh("git add -A");
  for (const entry of inState(/modified|untracked|ignored/)) put(entry, Buffer.from(entry.bytes));
}

test("whatever the tree and the discarding command, undo brings back all that git could not", () => {
  let restored = 0;
  const trees = fc.uniqueArray(file, { minLength: 4, maxLength: 12, selector: pathOf });
  const property = fc.property(trees, fc.constantFrom(...COMMANDS), (files, template) => {
    const machine = new Machine();
    try {
      plant(machine, files);
      const words = [`./${pathOf(files[0])}`, `./${pathOf(files[1])}`, files[2].folder.replace(/^\.$/, "src")];
      const command = template.replace(/\$(\d)/g, (_, number) => quoteWord(words[number - 1]));
      const before = readTree(machine.project);
      const { verdict, stdout } = machine.hook(bash(command));
      expect(verdict).not.toBe("deny");
      machine.run("/bin/sh", ["-c", command]);
      const isSaved = stdout.includes("policy undo");
      if (isSaved) expect(machine.cli(["undo", "--yes"]), stdout).toMatchObject({ status: 0, stderr: "" });
      restored += Number(isSaved);
      const after = readTree(machine.project);
      for (const entry of files) {
        const path = pathOf(entry).replace(/^\.\//, "");
        // An unchanged file is git's to give back, and a moved one is not lost.
        const isElsewhere = entry.state === "clean" || (template.startsWith("mv") && entry === files[0] && !isSaved);
        if (!isElsewhere) expect(after[path], `${command}: ${path}`).toBe(before[path]);
      }
    } finally {
      machine.dispose();
    }
  });
  fc.assert(property, { seed: 5, numRuns: 60, endOnFailure: true });
  expect(restored).toBeGreaterThan(30);
});
