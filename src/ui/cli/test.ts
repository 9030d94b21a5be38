import type { Policy } from "../../engine/api/policy.js";
import type { Rule } from "../../engine/rules/rule.js";
import type { Setup } from "../../engine/setup.js";
import { type CustomRunner, withRunner } from "../../engine/user-code/runner.js";
import { messageOf } from "../../system/data.js";
import { plural } from "../../system/format.js";
import { TIMED_OUT, withinTime } from "../../system/time-limit.js";
import { checkExamples } from "../../testing/examples.js";
import { color, indent, plain, say, sayJson } from "./terminal.js";
import { type CommonOptions, openSetup } from "./workspace.js";

interface Tested {
  name: string;
  path: string;
  examples: number;
  failures: string[];
  printed?: string[];
}

const countOf = ({ examples }: Pick<Policy, "examples">): number =>
  (examples?.fires?.length ?? 0) + (examples?.passes?.length ?? 0);

async function testRule(rule: Rule): Promise<Tested> {
  const fn: Rule["fn"] = (ctx) => {
    const result = withinTime(1000, () => rule.fn(ctx));
    if (result === TIMED_OUT) throw new Error("its pattern took too long");
    return result;
  };
  const { name, match, examples, path } = rule.data;
  return { name, path, examples: countOf(rule), failures: await checkExamples({ name, match, examples, fn }) };
}

async function testFile(path: string, { config }: Setup, runner: CustomRunner): Promise<Tested[]> {
  const timeoutMs = config.setting("customPolicyTimeoutMs");
  const tested: Tested[] = [];
  try {
    for (const [index, policy] of (
      await runner.describe(path, timeoutMs, { fresh: true, cwd: config.roots.start })
    ).entries()) {
      const examples = countOf(policy);
      const failures =
        examples === 0
          ? []
          : await runner
              .checkExamples(path, index, timeoutMs, config.roots.start)
              .catch((error: unknown) => [messageOf(error)]);
      tested.push({ name: policy.name, path, examples, failures, printed: runner.printed.splice(0) });
    }
  } catch (error) {
    tested.push({ name: path, path, examples: 0, failures: [`fails to load: ${messageOf(error)}`] });
  }
  return tested;
}

export async function testPolicies(options: CommonOptions & { trust?: boolean }): Promise<number> {
  const setup = openSetup(options, { dryRun: true, trust: options.trust });
  const additions = setup.additions();
  const results = [
    ...(await Promise.all([...setup.rules, ...additions.rules].map(({ rule }) => testRule(rule)))),
    ...(
      await Promise.all(
        setup.customFiles.map(({ path }) => withRunner(setup.world, (runner) => testFile(path, setup, runner))),
      )
    ).flat(),
  ];
  const problems = [
    ...setup.ruleProblems,
    ...additions.ruleProblems,
    ...additions.heldFiles.map(
      (path) =>
        `${path} was not run, because this project is not trusted. Run \`policy trust\`, or in CI \`policy test --trust\`.`,
    ),
  ];
  const failed = results.filter(({ failures }) => failures.length > 0).length + problems.length;
  const examples = results.reduce((sum, result) => sum + result.examples, 0);
  if (options.json) return (sayJson({ ok: failed === 0, examples, results, problems }), failed > 0 ? 1 : 0);

  for (const { name, path, examples: count, failures, printed = [] } of results) {
    const mark = failures.length > 0 ? color.red("✗") : count > 0 ? color.green("✓") : color.dim("-");
    say(
      `${mark} ${plain(name)} ${color.dim(failures.length > 0 ? plain(path) : count > 0 ? plural(count, "example") : "has no examples")}`,
      ...failures.map((failure) => indent(failure, 4)),
      ...printed.map((line) => color.dim(indent(`printed: ${line}`, 4))),
    );
  }
  for (const problem of problems) say(`${color.red("✗")} ${plain(problem)}`);
  if (results.length + problems.length === 0)
    say("There are no policies or rules of your own here yet. Start one: policy new <name>");
  else
    say(
      "",
      `${plural(examples, "example")} run; ${failed === 0 ? "all hold" : `${plural(failed, "policy or rule", "policies or rules")} failed`}.`,
    );
  return failed > 0 ? 1 : 0;
}
