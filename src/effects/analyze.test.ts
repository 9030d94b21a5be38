import { execFileSync } from "node:child_process";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { madeUpWorld, PROJECT } from "../testing/world.js";
import { analyze } from "./analyze.js";
import { UNKNOWN } from "./model.js";

const run = (command, { wrappers, platform = "linux", cwd = PROJECT, ...surroundings } = {}) =>
  analyze("Bash", { command }, { world: { ...madeUpWorld(surroundings), platform }, cwd, wrappers });

const deleted = (...args) => run(...args).effects.flatMap(({ kind, path }) => (kind === "delete" ? [path] : []));

test("our words are the words that bash passes", () => {
  const piece = fc.constantFrom(
    ...String.raw`a b-c . / = : 'x y' "p q" '' "" \\ \$ \" "a\"b" "\\" '\n' $'\t' $'\x41' $A "$A" $B "$B" $E "$E" {a,b} {1..3} {x,{y,z}} {a} "{a,b}" {,c} {08..10} $HOME`.match(
      /(?:'[^']*'|"(?:\\.|[^"])*"|\\.|\S)+/g,
    ),
    ...[
      "${A}",
      "${U:-d e}",
      '"${U:-d e}"',
      "${A:+z}",
      "${E:-f}",
      "${E-f}",
      "${P%.*}",
      "${P##*/}",
      "${P/b/c}",
      "${P:2:3}",
      "${#A}",
      "${A^^}",
      '"${L[@]}"',
      "${L[1]}",
      "$(echo s t)",
      '"$(echo s t)"',
      "`echo u`",
      "\\ ",
    ],
  );
  // Bash expands braces before it reads a variable's name, so `$A{a,b}` names other variables.
  const word = fc
    .tuple(fc.constantFrom("", "", "", "~/"), fc.array(piece, { minLength: 1, maxLength: 3 }))
    .map(([start, parts]) => start + parts.map((part) => part.replace(/^\$(\w+)$/, "$${$1}")).join(""));
  const setup = `A=one; B=' two  words '; E=; P=/a/b.tar.gz; L=(k 'l m')`;
  const lines = fc
    .sample(fc.array(word, { minLength: 1, maxLength: 3 }), { seed: 7, numRuns: 1500 })
    .map((words) => `show ${words.join(" ")}`);
  const script = `${setup}; show() { for w; do printf '%s\\0' "$w"; done; printf '\\1'; }\n${lines.join("\n")}`;
  const answers = execFileSync("bash", ["--norc", "-s"], {
    input: script,
    env: { HOME: "/home/dev", PATH: "/usr/bin:/bin" },
    encoding: "utf8",
  }).split("\x01");
  lines.forEach((line, index) =>
    expect(run(`${setup}; ${line}`).commands.at(-1).args, line).toEqual(answers[index].split("\0").slice(0, -1)),
  );
});

describe("what cannot be known is unknown", () => {
  test.each([
    "rm -r $UNSET",
    "rm -r $(some-tool)",
    "d=a; if some-tool; then d=b; fi; rm -r $d",
    "read d; rm -r $d",
    "rm -r a/$UNSET/../..",
  ])("%s", (command) => {
    expect(deleted(command)).toEqual([UNKNOWN]);
  });
});

test("a subshell's folder ends with it", () => {
  expect(deleted("(cd a; rm x); rm y; cd b | cat; rm z")).toEqual([`${PROJECT}/a/x`, `${PROJECT}/y`, `${PROJECT}/z`]);
});

test("a small local script and a script of package.json are read", () => {
  const files = {
    "clean.sh": '#!/bin/bash\ncd "$(dirname "$0")"\nrm -rf "$1"\n',
    "package.json": '{"scripts": {"wipe": "rm -rf ~/x && npm run wipe"}}',
  };
  expect(deleted("./clean.sh out", { files })).toEqual([`${PROJECT}/out`]);
  expect(deleted("npm run wipe", { files })).toEqual(["/home/dev/x"]);
});

test("users' own wrappers are seen through", () => {
  expect(deleted("with-env prod rm -r /x")).toEqual([]);
  expect(deleted("with-env prod rm -r /x", { wrappers: [["with-env", "*"]] })).toEqual(["/x"]);
  expect(deleted("nix mine rm -r /x", { wrappers: [["nix", "mine"]] })).toEqual(["/x"]);
});

test("Windows and Git Bash paths have one spelling", () => {
  expect(
    deleted(String.raw`rm -r /c/Users/dev 'c:\Users\dev\x' 'sub\dir'`, { platform: "win32", cwd: "C:/app" }),
  ).toEqual(["C:/Users/dev", "C:/Users/dev/x", "C:/app/sub/dir"]);
});

describe("limits", () => {
  const nested = (depth) => `${"echo $(".repeat(depth)}ls${")".repeat(depth)}`;

  test.each([
    ["1 MB", `echo ${"x".repeat(1 << 20)}`],
    ["32 levels", nested(33)],
    ["32 levels", nested(5000)],
    ["32 levels", `${"eval ".repeat(40)}ls`],
    ["brace expansion", `echo ${"{a,b}".repeat(40)}`],
    ["loops, braces and variables", `a=xx; ${"a=$a$a; ".repeat(60)}`],
    ["loops, braces and variables", `${"for i in {a..z}; do ".repeat(8)}ls${"; done".repeat(8)}`],
  ])("names the limit of %s", (name, command) => {
    expect(run(command).limit).toContain(name);
  });

  test.each([nested(31), "for i in {1..100000}; do echo $i; done", `echo ${"x".repeat(1_000_000)}`])(
    "stays within them: %#",
    (command) => {
      expect(run(command).limit).toBeUndefined();
    },
  );
});
