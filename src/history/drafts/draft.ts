/** A rule that is not saved yet. Whoever wrote it, it must earn its place: by its form, its examples and the user's history. */

import type { Example, Policy } from "../../engine/api/policy.js";
import { parseRule, readRule } from "../../engine/rules/parse.js";
import { Rule } from "../../engine/rules/rule.js";
import { Setup } from "../../engine/setup.js";
import { withRunner } from "../../engine/user-code/runner.js";
import { printable } from "../../system/text.js";
import { TIMED_OUT, withinTime } from "../../system/time-limit.js";
import { checkExamples } from "../../testing/examples.js";
import { replay } from "../replay/replay.js";
import type { PolicyReport } from "../replay/report.js";

export interface Draft {
  name: string;
  /** The markdown that would be saved. */
  text: string;
  /** Why it is proposed. */
  basis: string;
  /** What it would have done in past conversations. */
  replay?: Pick<PolicyReport, "verdicts" | "examples"> & { toolCalls: number };
  /** Why it will not be saved. */
  fault?: string;
}

export const POLICY_NAME = /^[a-z\d][\w-]{0,63}$/i;

const LONGEST_DRAFT = 6000;
const EXAMPLES_MS = 2000;
/** No rule is about all of these. One that matches most of them matches everything. */
const UNRELATED: Example[] = [
  "pwd",
  "git status",
  "node -v",
  { tool: "Write", input: { file_path: "a.md", content: "Hello" } },
  { tool: "Edit", input: { file_path: "b.py", old_string: "1", new_string: "2" } },
  { prompt: "Thanks" },
];

const ruleOf = (text: string): Rule => new Rule(parseRule("draft.md", text));

async function faultOf(text: string, taken: readonly string[]): Promise<string | undefined> {
  if (text.length > LONGEST_DRAFT) return "it is too long for a rule";
  if (printable(text) !== text) return "it holds control characters";
  const { data, problem } = readRule("draft.md", text);
  if (problem) return problem.replace(/^draft\.md:(\d+):/, "line $1:").replace(/\.$/, "");
  if (!data?.enabled) return "it is switched off";
  if (!POLICY_NAME.test(data.name) || !/^name:/m.test(text)) return "it needs a name of letters, digits and dashes";
  if (taken.includes(data.name)) return `there is a policy named ${data.name} already`;
  if (!data.examples?.fires?.length || !data.examples.passes?.length) return "it needs a match and a no_match example";
  const rule = new Rule(data);
  const bounded: Policy = {
    name: rule.name,
    match: rule.match,
    fn(ctx) {
      const result = withinTime(EXAMPLES_MS, () => rule.fn(ctx));
      if (result === TIMED_OUT) throw new Error("its pattern is too slow");
      return result;
    },
  };
  const [failure] = await checkExamples(bounded, data.examples);
  if (failure) return `its example ${failure}`;
  return (await checkExamples(bounded, { passes: UNRELATED })).length >= 2 ? "it matches nearly everything" : undefined;
}

/** A draft from a rule's markdown, which may stand in a code fence. */
export async function draftOf(
  given: string,
  basis: string,
  setup: Setup,
  taken: readonly string[] = [],
): Promise<Draft> {
  const lines = given.replace(/\r\n?/g, "\n");
  const text = `${(lines.trimStart().startsWith("---") ? lines : (/^```\w*\n(---\n[^]*)\n```/m.exec(lines)?.[1] ?? lines)).trim()}\n`;
  const names = [
    ...setup.catalogue.flatMap(({ name, aliases = [] }) => [name, ...aliases]),
    ...[...setup.rules, ...setup.additions().rules].map(({ rule }) => rule.name),
    ...taken,
  ];
  const fault = await faultOf(text, names);
  return { name: fault ? "" : ruleOf(text).name, text, basis, fault };
}

/** Replays the sound drafts over the transcripts, all in one pass. */
export async function replayDrafts(
  drafts: readonly Draft[],
  { world, config }: Setup,
  transcripts: readonly string[],
  onRead: (bytes: number) => void,
): Promise<Draft[]> {
  const rules = drafts.flatMap(({ text, fault }) => (fault ? [] : ruleOf(text)));
  if (rules.length === 0) return [...drafts];
  const setup = new Setup(world, [], config.roots.start, { drafts: rules, only: rules.map(({ name }) => name) });
  const { policies, problems, toolCalls } = await withRunner(world, (runner) =>
    replay(setup, runner, transcripts, onRead, 8),
  );
  return drafts.map((draft) => {
    if (draft.fault) return draft;
    const { verdicts = {}, examples = [] } = policies.find(({ name }) => name === draft.name) ?? {};
    return {
      ...draft,
      replay: { toolCalls, verdicts, examples },
      fault: problems.find((problem) => problem.split(/[^\w-]+/).includes(draft.name)),
    };
  });
}
