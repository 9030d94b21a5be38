import {
  asArray,
  asRecord,
  type Context,
  definePolicy,
  type ExecResult,
  join,
  type Json,
  listSome,
  tryJson,
} from "../../src/index.js";
import { afterEdit, cannotCheck, failureOf, gate, GATE, gh, missingForRemote, remote } from "../support/gate.js";

const name = "require-ci-green-before-stop";
const git = { answers: { remote: "origin", "rev-parse": "0a1b2c3" } };

interface Check {
  name: string;
  state: "passed" | "failed" | "running";
}

/** Runs take some seconds to appear after a push. */
const FRESH_PUSH_MS = 120_000;
const POLLS = 4;
const POLL_MS = 2000;

const isTooOld = ({ stderr }: ExecResult): boolean => /unknown (?:flag|JSON field)/i.test(stderr);

function stateOfRun({ status, conclusion, state }: Json): Check["state"] {
  const outcome = String(
    state ?? (String(status).toLowerCase() === "completed" ? conclusion : "pending"),
  ).toLowerCase();
  return /^(?:pending|expected)$/.test(outcome)
    ? "running"
    : /^(?:success|skipped|neutral)$/.test(outcome)
      ? "passed"
      : "failed";
}

/** `pr checks --json` came with gh 2.50. */
function pullRequestChecks(ctx: Context<unknown>): Check[] {
  const result = gh(ctx, "pr", "checks", "--json", "name,bucket");
  if (isTooOld(result)) {
    const rollup = asRecord(tryJson(gh(ctx, "pr", "view", "--json", "statusCheckRollup").stdout)).statusCheckRollup;
    return asArray(rollup)
      .map(asRecord)
      .map((check) => ({ name: String(check.name ?? check.context), state: stateOfRun(check) }));
  }
  return asArray(tryJson(result.stdout))
    .map(asRecord)
    .map(({ name: title, bucket }) => ({
      name: String(title),
      state: bucket === "pending" ? "running" : bucket === "fail" || bucket === "cancel" ? "failed" : "passed",
    }));
}

function wasJustPushed({ git: repo, params, world }: Context<{ remote: string }>): boolean {
  const last = repo?.query(
    "reflog",
    "-1",
    "--date=unix",
    "--format=%H %gd %gs",
    `refs/remotes/${params.remote}/${repo.branch}`,
    "--",
  );
  const [, commit, time] = /^(\w+) .*@\{(\d+)\} update by push/.exec(last ?? "") ?? [];
  return (
    commit !== undefined &&
    commit === repo?.query("rev-parse", "HEAD") &&
    world.now() - Number(time) * 1000 < FRESH_PUSH_MS
  );
}

/** The pull request's checks, which include other services'; with no pull request, the workflow runs of HEAD. */
function checksOf(ctx: Context<unknown>): Check[] | string {
  const checks = pullRequestChecks(ctx);
  if (checks.length > 0) return checks;
  const head = ctx.git?.query("rev-parse", "HEAD") ?? "HEAD";
  const byCommit = gh(ctx, "run", "list", "--commit", head, "--json", "name,status,conclusion");
  const result = isTooOld(byCommit)
    ? gh(ctx, "run", "list", "--branch", ctx.git?.branch ?? "", "--json", "name,status,conclusion,headSha")
    : byCommit;
  const listed = tryJson(result.stdout);
  if (!Array.isArray(listed)) return failureOf("gh", result);
  const runs = listed.filter((run) => result === byCommit || asRecord(run).headSha === head);
  // The newest run of each workflow comes first.
  const latest = runs
    .map(asRecord)
    .filter((run, index, all) => all.findIndex((other) => other.name === run.name) === index);
  return latest.map((run) => ({ name: String(run.name), state: stateOfRun(run) }));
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
    gate(ctx, name, async () => {
      let checks = missingForRemote(ctx) ?? checksOf(ctx);
      const isEarly = checks.length === 0 && wasJustPushed(ctx);
      for (let polls = 0; isEarly && checks.length === 0 && polls < POLLS; polls++) {
        await new Promise((resolve) => setTimeout(resolve, POLL_MS));
        checks = checksOf(ctx);
      }
      if (isEarly && checks.length === 0 && ctx.world.files.list(join(ctx.projectRoot, ".github/workflows")).length > 0)
        return "CI has not started for the commit that was just pushed. Wait a moment, then follow it with `gh run watch`.";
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
