import { definePolicy, instruct } from "../../src/index.js";
import { BEFORE_SHELL } from "../support/calls.js";

export default definePolicy({
  name: "warn-all-files-staged",
  category: "Git",
  description: "Warns before staging everything at once",
  match: BEFORE_SHELL,
  examples: { fires: ["git add -A", "git add ."], passes: ["git add ./src/app.ts .gitignore"] },
  fn(ctx) {
    const stage = ctx.effectsOf("stage").find(({ everything }) => everything);
    return (
      stage &&
      instruct(
        `${ctx.cite(stage.command)} stages every change, strays and secrets included. Check \`git status\`, or add files by name.`,
      )
    );
  },
});
