import { asRecord, definePolicy, tryJson } from "../../src/index.js";
import {
  afterEdit,
  baseBranch,
  cannotCheck,
  failureOf,
  GATE,
  gate,
  isRuledOut,
  gh,
  missingForRemote,
  remote,
} from "../support/gate.js";

const name = "require-pr-before-stop";
const git = { answers: { remote: "origin", "rev-list": "1" } };

export default definePolicy({
  ...GATE,
  name,
  description: "Sends the agent back until its branch has a pull request",
  params: { remote, baseBranch },
  examples: {
    fires: [
      afterEdit("The branch has no pull request", {
        git,
        programs: { "gh pr view": { status: 1, stderr: 'no pull requests found for branch "feature"' } },
      }),
    ],
    passes: [
      afterEdit("A pull request is open", { git, programs: { "gh pr view": { stdout: '{"state":"OPEN"}' } } }),
      afterEdit("gh is not installed", { git }),
    ],
  },
  fn: (ctx) =>
    gate(ctx, name, () => {
      if (isRuledOut(ctx, "push", "pull-request")) return undefined;
      const { git: repo, params } = ctx;
      const missing = missingForRemote(ctx);
      if (missing) return cannotCheck(ctx, name, missing);
      const ahead = repo?.query(
        "rev-list",
        "--count",
        `refs/remotes/${params.remote}/${params.baseBranch}..HEAD`,
        "--",
      );
      if (repo?.branch === params.baseBranch || ahead === "0") return undefined;
      const result = gh(ctx, "pr", "view", "--json", "number,state,url");
      const { state } = asRecord(tryJson(result.stdout));
      if (state === "OPEN" || state === "MERGED") return undefined;
      if (state !== "CLOSED" && !/no (?:open )?pull requests? found/i.test(result.stderr))
        return cannotCheck(ctx, name, failureOf("gh", result));
      return `${repo?.branch} has no open pull request. Open one before you stop: \`gh pr create --fill --base ${params.baseBranch}\`.`;
    }),
});
