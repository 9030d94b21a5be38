import { definePolicy, instruct } from "../../src/index.js";
import { BEFORE_SHELL } from "../support/calls.js";

export default definePolicy({
  name: "warn-git-stash-drop",
  category: "Git",
  description: "Warns before dropping or clearing stashes",
  match: BEFORE_SHELL,
  examples: { fires: ["git stash drop", "git stash clear"], passes: ["git stash list"] },
  fn(ctx) {
    const drop = ctx.effectsOf("forget").find(({ what }) => what === "stash");
    return (
      drop &&
      instruct(
        `${ctx.cite(drop.command)} deletes stashed work for good. Check with \`git stash show -p\` that none of it is needed.`,
      )
    );
  },
});
