import { asRecord, type Context, definePolicy, listSome, tryJson } from "../../src/index.js";
import { afterEdit, cannotCheck, failureOf, GATE, gate, gh, missingForRemote, remote } from "../support/gate.js";

const name = "require-ci-green-before-stop";
const git = { answers: { remote: "origin", "rev-parse": "0a1b2c3" } };

interface Check {
  name: string;
  state: "passed" | "failed" | "running";
}

/** The pull request's checks, which include other services'; with no pull request, the workflow runs of HEAD. */
function checksOf(ctx: Context<unknown>): Check[] | string {
  const checks = tryJson(gh(ctx, "pr", "checks", "--json", "name,bucket").stdout);
  if (Array.isArray(checks) && checks.length > 0) {
    return checks.map(asRecord).map(({ name: title, bucket }) => ({
      name: String(title),
      state: bucket === "pending" ? "running" : bucket === "fail" || bucket === "cancel" ? "failed" : "passed",
    }));
  }
  const result = gh(
    ctx,
    "run",
    "list",
    "--commit",
    ctx.git?.query("rev-parse", "HEAD") ?? "HEAD",
    "--json",
    "name,status,conclusion",
  );
  const runs = tryJson(result.stdout);
  if (!Array.isArray(runs)) return failureOf("gh", result);
  // The newest run of each workflow comes first.
  const latest = runs
    .map(asRecord)
    .filter((run, index, all) => all.findIndex((other) => other.name === run.name) === index);
  return latest.map(({ name: title, status, conclusion }) => ({
    name: String(title),
    state:
      status !== "completed"
        ? "running"
        : /^(?:success|skipped|neutral)$/.test(String(conclusion))
          ? "passed"
          : "failed",
  }));
}

export default definePolicy({
  ...GATE,
  name,
  description: "Sends the agent back while CI is failing or still running",
  params: { remote },
  examples: {
    fires: [
      afterEdit("A check has failed", {
        git,
        programs: { "gh pr checks": { stdout: '[{"name":"test","bucket":"fail"}]' } },
      }),
    ],
    passes: [
      afterEdit("All checks have passed", {
        git,
        programs: { "gh pr checks": { stdout: '[{"name":"test","bucket":"pass"}]' } },
      }),
    ],
  },
  fn: (ctx) =>
    gate(ctx, name, () => {
      const checks = missingForRemote(ctx) ?? checksOf(ctx);
      if (typeof checks === "string" || checks.length === 0)
        return cannotCheck(ctx, name, typeof checks === "string" ? checks : "this commit has no CI runs.");
      const named = (state: Check["state"]): string =>
        listSome(
          checks.filter((check) => check.state === state).map((check) => check.name),
          5,
        );
      if (named("failed"))
        return `CI is failing: ${named("failed")}. Read the log with \`gh run view --log-failed\`, fix the cause and push.`;
      return named("running")
        ? `CI is still running: ${named("running")}. Wait for it with \`gh pr checks --watch\` or \`gh run watch\`.`
        : undefined;
    }),
});
