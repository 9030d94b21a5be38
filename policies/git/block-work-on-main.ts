import { definePolicy, deny } from "../../src/index.js";
import { protectedBranches, protectedBranchIn } from "../support/branches.js";
import { SHELL_CALL } from "../support/calls.js";

export default definePolicy({
  name: "block-work-on-main",
  category: "Git",
  description: "Denies commit, merge, rebase and cherry-pick on a protected branch",
  match: SHELL_CALL,
  params: { protectedBranches },
  examples: {
    fires: [
      "git checkout main && git merge feature",
      { title: "git commit -m fix  # on main", command: "git commit -m fix", git: { branch: "main" } },
    ],
    passes: [
      {
        title: "git switch -c fix && git commit -m fix  # from main",
        command: "git switch -c fix && git commit -m fix",
        git: { branch: "main" },
      },
      "git merge main",
    ],
  },
  fn(ctx) {
    const commit = ctx
      .effectsOf("commit")
      .find(({ branch }) => protectedBranchIn(branch, ctx.params.protectedBranches));
    return (
      commit &&
      deny(
        `${ctx.cite(commit.command)} would ${commit.verb} on the protected branch ${commit.branch}. Start a branch first: \`git switch -c my-change\`.`,
      )
    );
  },
});
