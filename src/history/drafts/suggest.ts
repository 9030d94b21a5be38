/** Turns the user's habits into drafts of rules and into exceptions. */

import { findBuiltin } from "../../engine/config/validate.js";
import { Setup } from "../../engine/setup.js";
import { asArray } from "../../system/data.js";
import { plural } from "../../system/format.js";
import { clip, oneLine } from "../../system/text.js";
import { type Author, draftWith } from "./author.js";
import { type Draft, draftOf } from "./draft.js";
import { type Approval, FORCING, type Habit, Habits } from "./habits.js";

const LEAST_APPROVALS = 3;
const MOST_CORRECTIONS = 12;

/** One refusal may have had any cause. Of a subcommand that never ran otherwise, or a command that forces its way, it is still worth a question. */
function isTelling({ kind, words, refused: { length }, ran, wasAlone }: Habit): boolean {
  if (FORCING.test(words)) return length > 0 && 4 * length >= ran;
  return length >= 2
    ? length >= ran
    : length === 1 && ran === 0 && wasAlone && kind === "command" && words.includes(" ");
}

function ruleFor({ kind, words, refused }: Habit): string {
  const quoted = JSON.stringify(words);
  const name = `ask-before-${words
    .toLowerCase()

    .replace(/[^a-z\d]+/g, "-")
    .replace(/^-|-$/g, "")
    .slice(-48)}`;
  const { event, condition, other } = {
    command: { event: "bash", condition: ["command", "runs"], other: `echo ${words}` },
    path: { event: "file", condition: ["file_path", "glob"], other: `${words}.orig` },
  }[kind];
  return `---
name: ${name}
event: ${event}
action: ask
conditions:
  - field: ${condition[0]}
    operator: ${condition[1]}
    pattern: ${quoted}
examples:
  - match: ${quoted}
  - no_match: ${JSON.stringify(other)}
---
The user has turned down ${kind === "path" ? "changes to " : ""}\`${words}\` ${refused.length > 1 ? "several times" : "before"}. Say why it is needed, and let them decide.
`;
}

/** With no author, corrections are left out. The most refused come first. */
export async function suggestRules(
  { forms, corrections }: Habits,
  setup: Setup,
  author: Author | undefined,
): Promise<Draft[]> {
  const drafts: Draft[] = [];
  const taken = (): string[] => drafts.map(({ name }) => name);
  const covered = new Set<string>();
  for (const habit of [...forms.values()].filter(isTelling).sort((a, b) => b.refused.length - a.refused.length)) {
    const { words, refused, ran } = habit;
    if (refused.every((call) => covered.has(call))) continue;
    refused.forEach((call) => covered.add(call));
    const basis = `You refused or interrupted \`${words}\` ${plural(refused.length, "time")}, and let it run ${plural(ran, "time")}.`;
    drafts.push(await draftOf(ruleFor(habit), basis, setup, taken()));
  }
  for (const { words, calls } of author ? corrections.slice(-MOST_CORRECTIONS) : []) {
    const request = `The agent made these calls:\n${calls.join("\n")}\n\nThen the user said:\n${words}\n\nIf that is a lasting wish about calls, write its rule. If it is only about the task at hand, answer NONE.`;
    const draft = await draftWith(author!, request, `You said: "${clip(oneLine(words), 200)}"`, setup, taken());
    if (draft) drafts.push(draft);
  }
  return drafts.filter(({ fault }) => !fault);
}

/** Asks that were never refused, of policies that take `allowPatterns`. */
export const suggestExceptions = ({ approvals }: Habits, { catalogue, config }: Setup): Approval[] =>
  [...approvals.values()].filter(({ policy, pattern, approved, refused }) => {
    const builtin = findBuiltin(catalogue, policy);
    return (
      refused === 0 &&
      approved.length >= LEAST_APPROVALS &&
      builtin?.params?.allowPatterns &&
      !asArray(config.settingsFrom(builtin).params.allowPatterns).includes(pattern)
    );
  });
