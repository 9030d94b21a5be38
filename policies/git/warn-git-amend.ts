import { definePolicy, instruct } from "../../src/index.js";
import { BEFORE_SHELL } from "../support/calls.js";

export default definePolicy({
  name: "warn-git-amend",
  category: "Git",
  description: "Warns before amending a commit",
  match: BEFORE_SHELL,
  examples: { fires: ["git commit --amend --no-edit"], passes: ["git commit -m 'explain --amend'"] },
  fn(ctx) {
    const commit = ctx.effectsOf("commit").find(({ amend }) => amend);
    return (
      commit &&
      instruct(
        `${ctx.cite(commit.command)} amends the last commit. If that commit is pushed or is not yours, make a new one instead.`,
      )
    );
  },
});
