import { definePolicy, listSome } from "../../src/index.js";
import {
  afterEdit,
  baseBranch,
  cannotCheck,
  failureOf,
  GATE,
  gate,
  missingForRemote,
  remote,
} from "../support/gate.js";

const name = "require-no-conflicts-before-stop";
const git = { answers: { remote: "origin", "rev-parse": "0a1b2c3" } };

export default definePolicy({
  ...GATE,
  name,
  description: "Sends the agent back while its branch conflicts with the base branch",
  params: { remote, baseBranch },
  examples: {
    fires: [
      afterEdit("The branch conflicts with main", {
        git,
        programs: { "git merge-tree": { status: 1, stdout: "0a1b2c3\nsrc/app.ts\n" } },
      }),
    ],
    passes: [afterEdit("The branch merges cleanly", { git, programs: { "git merge-tree": { stdout: "0a1b2c3\n" } } })],
  },
  fn: (ctx) =>
    gate(ctx, name, () => {
      const { git: repo, params, world } = ctx;
      const unmerged = repo?.query("diff", "--name-only", "--diff-filter=U");
      if (unmerged)
        return `These files still have conflicts: ${listSome(unmerged.split("\n"), 5)}. Resolve them before you stop.`;
      const missing = missingForRemote(ctx);
      if (missing) return cannotCheck(ctx, name, missing);
      const base = `${params.remote}/${params.baseBranch}`;
      const options = { cwd: repo?.root, env: { ...world.env, GIT_TERMINAL_PROMPT: "0" }, timeoutMs: 20_000 };
      // Offline, the last fetched state is the best there is.
      world.exec(
        "git",
        ["fetch", "--quiet", "--no-tags", "--", params.remote, `+refs/heads/${params.baseBranch}:refs/remotes/${base}`],
        options,
      );
      if (!repo?.query("rev-parse", "--verify", "--quiet", `refs/remotes/${base}`))
        return cannotCheck(ctx, name, `there is no branch ${base}.`);
      const merge = world.exec(
        "git",
        ["merge-tree", "--write-tree", "--name-only", "--no-messages", "HEAD", `refs/remotes/${base}`],
        options,
      );
      const files = merge.stdout.trim().split("\n").slice(1);
      if (merge.outcome === "ok") return undefined;
      if (merge.status !== 1 || files.length === 0)
        return cannotCheck(ctx, name, failureOf("git merge-tree (git 2.38 or later)", merge));
      return `${repo.branch} conflicts with ${base} in ${listSome(files, 5)}. Run \`git merge ${base}\` and resolve the conflicts before you stop.`;
    }),
});
