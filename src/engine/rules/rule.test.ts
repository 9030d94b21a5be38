import { describe, expect, test } from "vitest";
import { checkExamples, evaluate } from "../../testing/index.js";
import { pythonRegex } from "./python-regex.js";
import { parseRule } from "./parse.js";
import { Rule } from "./rule.js";

const rule = (front) => new Rule(parseRule("/rules/test.md", `---\n${front}\n---\n\nMind this.\n`));
const decisionOf = async (front, example) => (await evaluate(rule(front), example)).decision;
const write = (file_path, content) => ({ tool: "Write", input: { file_path, content } });

test.each([
  ["event: bash\npattern: rm\\s+-rf", "RM  -rf x", "ls"],
  ['event: file\npattern: ":\\ any[^\\w]"', write("a.ts", "let a: any;"), write("a.ts", "let a: anything")],
  [
    "event: file\npattern: console\\.log\\(",
    { tool: "MultiEdit", input: { file_path: "a.ts", edits: [{ new_string: "console.log(1)" }] } },
    "echo 'console.log(1)'",
  ],
  ["event: prompt\npattern: deploy", { prompt: "Please deploy" }, "deploy"],
  ["event: stop\npattern: .*", { event: "Stop" }, { event: "Stop", payload: { stop_hook_active: true } }],
  ["pattern: issue #\\d+", { prompt: "see issue #12" }, { prompt: "see issue 12" }],
  [
    "event: file\nconditions:\n  # only sources\n  - field: file_path, operator: regex_match, pattern: \\.tsx?$\n  - field: new_text, operator: regex_match, pattern: a{1,2}, b",
    write("a.ts", "aa, b"),
    write("a.md", "aa, b"),
  ],
  [
    "event: file\nconditions:\n- field: file_path\n  operator: glob\n  pattern: src/**/*.ts\n- field: content\n  operator: not_contains\n  pattern: Copyright",
    write("/home/dev/project/src/a/b.ts", ""),
    write("lib/b.ts", ""),
  ],
  [
    "event: bash\nconditions:\n  - operator: runs\n    pattern: git push --tags",
    "cd x && git -C y push origin --tags",
    "git commit -m 'git push --tags'",
  ],
  [
    "tool_matcher: WebFetch|mcp__*\nconditions:\n  - field: url\n    operator: starts_with\n    pattern: http://",
    { tool: "mcp__web__get", input: { url: "http://x" } },
    { tool: "Read", input: { url: "http://x" } },
  ],
  [
    "event: stop\nconditions:\n  - field: transcript\n    operator: not_regex_match\n    pattern: npm test|pytest",
    { event: "Stop" },
    { event: "Stop", files: { "/t": "ran pytest" }, payload: { transcript_path: "/t" } },
  ],
  [
    "event: file\nconditions:\n  - field: old_text\n    operator: equals\n    pattern: 'x'\n  - field: file_path\n    operator: ends_with\n    pattern: .py",
    { tool: "Edit", input: { file_path: "a.py", old_string: "x" } },
    write("a.py", "x"),
  ],
])("fires as its author means: %j", async (front, firing, passing) => {
  expect(await evaluate(rule(front), firing)).toMatchObject({ decision: "instruct", reason: "Mind this." });
  expect(await decisionOf(front, passing)).toBe("allow");
});

test("the action decides the verdict", async () => {
  expect(await decisionOf("pattern: x\naction: block # for now", "x")).toBe("deny");
  expect(await decisionOf('pattern: x\naction: "Ask"', "x")).toBe("ask");
});

test("examples are read in both forms, and can fail", async () => {
  const listed = rule(
    "event: bash\npattern: deploy\nexamples:\n  - match: make deploy\n  - no_match: ls\n  - no_match: echo deploy",
  );
  const nested = rule(
    'event: bash\npattern: deploy\nexamples:\n  match:\n    - make deploy\n  no_match:\n    - "ls"\n    - echo deploy',
  );
  for (const parsed of [listed, nested])
    expect(await checkExamples(parsed)).toEqual([
      expect.stringContaining("should pass, but got instruct: echo deploy"),
    ]);
});

test.each([
  ["event: bsh\npattern: x", 2, 'Did you mean "bash"'],
  ["event: bash", 1, "neither a pattern nor conditions"],
  ["event: bash\npattern: (", 3, "not a valid regular expression"],
  ["event: bash\nconditions:\n  - field: file_path\n    pattern: x", 4, 'no field "file_path"'],
  ["conditions:\n  - field: command\n    operator: contain\n    pattern: x", 4, 'Did you mean "contains"'],
])("a rule that can never fire names its line: %j", (front, line, message) => {
  expect(() => rule(front)).toThrow(expect.objectContaining({ line, message: expect.stringContaining(message) }));
});

describe("Python's regular expressions", () => {
  test.each([
    ["(?i)drop", "DROP", "dro"],
    ["(?s)a.b", "a\nb", "ab"],
    ["a.b", "a b", "a\nb"],
    ["(?m)^b$", "a\nb\nc", "ab"],
    [String.raw`(?P<q>['"])x(?P=q)`, "'x'", `'x"`],
    [String.raw`\Aa.*z\Z`, "abz", "abz\n"],
    [String.raw`\\A`, "\\A", "A"],
    ["end$", "end\n", "end\nx"],
    ["^[]$]{,2}x", "]$x", "]$]x"],
    ["(?x) a \\  b  # note", "a b", "ab"],
  ])("%s", (pattern, matching, other) => {
    expect([pythonRegex(pattern).test(matching), pythonRegex(pattern).test(other)]).toEqual([true, false]);
  });
});

test.each([
  "pattern: >\n  rm\\s+-rf\n  build",
  "pattern: |- # kept\n  rm\\s+-rf build\naction: warn",
  'pattern: "rm\\s+-rf" # careful',
  "pattern: 'rm\\s+-rf'   # it's \"careful\"",
  'pattern: "rm\\\\s+-rf"',
  "pattern:\n  rm\\s+-rf\n  build",
  "pattern:\n  - 'sudo: x'\n  - rm\\s+-rf",
  'pattern: ["sudo", "rm\\s+-rf"]',
  "pattern: [r]m -rf",
  "event: [bash, file] # both\npattern: rm -rf",
  "event:\n  - prompt\n  - bash\npattern: rm -rf",
  "tool_matcher: [Bash, Write]\npattern: rm -rf",
  "conditions: [{ field: command, operator: contains, pattern: rm -rf }]\nevent: bash",
  'conditions: # all\n  - { field: command, pattern: "rm -rf" } # one\nevent: bash',
  "event: bash\nconditions:\n  - field: command\n    pattern: >-\n      rm -rf\n    operator: contains",
  "event: bash\nconditions:\n  - field: command\n    pattern:\n      - sudo\n      - rm -rf\n  - field: command\n    pattern: build",
])("YAML as people write it: %j", async (front) => {
  expect([await decisionOf(front, "rm -rf build"), await decisionOf(front, "ls build")]).toEqual(["instruct", "allow"]);
});
