import { definePolicy, deny, unlessRequested } from "../../src/index.js";
import { SHELL_CALL } from "../support/calls.js";

export default definePolicy({
  name: "block-no-verify",
  category: "Git",
  description: "Denies skipping git's hooks, by flag, config or variable",
  defaultOn: true,
  match: SHELL_CALL,
  examples: {
    fires: [
      "git commit --no-verify -m wip",
      "git commit -anm wip",
      "HUSKY=0 git push",
      "git -c core.hooksPath=/dev/null commit -m wip",
    ],
    passes: ["git commit -m 'reject --no-verify'", "git log -n 3", "git config core.hooksPath .githooks"],
  },
  fn(ctx) {
    const [skip] = ctx.effectsOf("skip-hooks");
    if (!skip) return;
    const denial = deny(
      `${ctx.cite(skip.command)} would skip the repository's hooks (${skip.how}). Run it without that, and fix what the hooks report.`,
    );
    // A change of git's config would outlast the turn that it was asked for in.
    const lasts = ctx.effectsOf("skip-hooks").some(({ command }) => command.args.includes("config"));
    return unlessRequested(ctx, lasts ? [] : ctx.acts.filter(({ kind }) => kind === "skip-hooks"), denial);
  },
});
