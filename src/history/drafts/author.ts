/** Has a model write a rule. Its answer is only text: `draftOf` decides what it is worth. */

import { askClient } from "../../agents/claude-code/client.js";
import { Setup } from "../../engine/setup.js";
import { createLlm } from "../../services/llm/client.js";
import { llmSettings } from "../../services/llm/settings.js";
import { messageOf, UserError } from "../../system/data.js";
import { clip } from "../../system/text.js";
import { allSecrets } from "../../services/secrets/detect.js";
import { createMasker } from "../../services/secrets/masker.js";
import { type Draft, draftOf } from "./draft.js";

export const RULE_FORMAT = `A rule is markdown with front matter, like this one:

---
name: no-direct-deploys
event: bash
action: block
conditions:
  - field: command
    operator: runs
    pattern: make deploy
examples:
  - match: cd app && make deploy
  - no_match: git commit -m "make deploy quieter"
---
Deploys go through CI. Open a pull request instead.

- event is bash (field: command), file (fields: file_path, new_text) or prompt (field: user_prompt).
- action is warn, ask or block. Use block only for "never".
- Every condition must hold. Operators: runs (the first words of a command that would really run, * for any one word; best for bash), regex_match, not_regex_match, contains, not_contains, equals, starts_with, ends_with, glob (for file_path). A pattern may be a list, of which any will do.
- Give two match and two no_match examples that come close. For a file rule, an example is the new text, with "file_path: <path>" on the next line; if every condition is on file_path, it is the path.
- The text below the front matter tells the agent why, and what to do instead.
- Keep the rule as narrow as the wish.`;

const PATIENCE_MS = 120_000;

export type Author = (request: string) => Promise<string>;

export const NO_AUTHOR =
  "That needs a model. Set one with `policy --configure-llm`, or add --use-claude to ask your own Claude Code, on your account.";

/** Undefined when no LLM is set up and Claude Code was not chosen. What is sent is masked. */
export function findAuthor({ world, place }: Setup, useClaude: boolean): Author | undefined {
  const { mask } = createMasker(allSecrets(world, place));
  const instructions = `You write one rule for a guard that watches a coding agent. Answer with the rule alone.\n\n${RULE_FORMAT}`;
  if (useClaude) return async (request) => askClient(world, instructions, mask(request), PATIENCE_MS);
  const llm = createLlm(() => llmSettings(world, place.llm), String);
  const ask: Author = (request) =>
    llm
      .chat(
        [
          { role: "system", content: instructions },
          { role: "user", content: mask(request) },
        ],
        { timeoutMs: PATIENCE_MS },
      )
      .catch((error: unknown) => {
        throw new UserError(`Nothing was saved: ${messageOf(error)}.`);
      });
  return llm.available ? ask : undefined;
}

/** A faulty draft gets one more try. Undefined if the model answers NONE. */
export async function draftWith(
  author: Author,
  request: string,
  basis: string,
  setup: Setup,
  taken?: readonly string[],
): Promise<Draft | undefined> {
  const answer = await author(request);
  if (/^\W*NONE\b/.test(answer)) return undefined;
  const draft = await draftOf(answer, basis, setup, taken);
  if (!draft.fault) return draft;
  return draftOf(
    await author(`${request}\n\nThis draft was refused, since ${draft.fault}. Correct it.\n\n${clip(answer, 6000)}`),
    basis,
    setup,
    taken,
  );
}
