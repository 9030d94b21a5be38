import { type Command, definePolicy, listSome, matchesWords, runsTests, type Step } from "../../src/index.js";
import { afterEdit, gate, GATE } from "../support/gate.js";
import { shown } from "../support/paths.js";

const name = "require-tests-before-stop";

const NOT_CODE =
  /\.(?:md|mdx|txt|rst|adoc|log|png|jpe?g|gif|svg|csv|lock)$|\/(?:LICENSE|\.gitignore)$|\/\.(?:claude|policy|git)\//i;

const edit = { tool: "Edit", input: { file_path: "src/app.ts" }, output: {} };
const tests = { command: "npm test", output: "12 passed" };

export default definePolicy({
  ...GATE,
  name,
  description: "Sends the agent back when code was edited and no test command has passed since",
  params: {
    commands: {
      type: "strings",
      default: [],
      description: "What counts as running the tests, by first words; with none, the usual test runners",
    },
  },
  examples: {
    fires: [afterEdit("Code was edited after the last test run", { after: [tests, edit] })],
    passes: [
      afterEdit("The tests passed after the edit", { after: [edit, tests] }),
      afterEdit("Only a document was edited", { after: [{ ...edit, input: { file_path: "README.md" } }] }),
    ],
  },
  fn: (ctx) =>
    gate(ctx, name, (steps) => {
      const { commands: patterns } = ctx.params;
      const isTest = ({ program, args }: Command): boolean =>
        patterns.length > 0
          ? patterns.some((pattern) => matchesWords(pattern, { program, args }))
          : runsTests({ program, args });
      const passesTests = ({ passed, commands }: Step): boolean => passed && commands.some(isTest);
      const untested = steps
        .slice(steps.findLastIndex(passesTests) + 1)
        .flatMap(({ files }) => files.filter((path) => !NOT_CODE.test(shown(path, ctx).replace(/^/, "/"))));
      if (untested.length === 0) return undefined;
      const files = listSome([...new Set(untested)].map((path) => shown(path, ctx)));
      return `No test run has passed since ${files} changed. Run ${patterns[0] ? `\`${patterns[0]}\`` : "the tests"} and fix what fails before you stop.`;
    }),
});
