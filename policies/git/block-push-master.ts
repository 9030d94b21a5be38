import { definePolicy, deny } from "../../src/index.js";
import { protectedBranches, protectedBranchIn } from "../support/branches.js";
import { SHELL_CALL } from "../support/calls.js";

export default definePolicy({
  name: "block-push-master",
  category: "Git",
  description: "Denies pushing to or deleting a protected branch",
  defaultOn: true,
  match: SHELL_CALL,
  params: { protectedBranches },
  examples: {
    fires: [
      "git push origin main",
      "git push origin HEAD:refs/heads/master",
      "git push --all",
      "git checkout main && git push",
    ],
    passes: ["git push -u origin fix/main-menu", "git push origin main --dry-run", "git push origin main:backup"],
  },
  fn(ctx) {
    for (const { refs, command } of ctx.effectsOf("push")) {
      for (const { branch, deletes } of refs) {
        const reached = protectedBranchIn(branch, ctx.params.protectedBranches);
        if (!reached) continue;
        const instead =
          "Push a branch of its own (`git switch -c my-change`, then `git push -u origin my-change`) and open a pull request.";
        return deny(
          `${ctx.cite(command)} would ${deletes ? "delete" : "push to"} the protected branch ${reached}. ${instead}`,
        );
      }
    }
  },
});
