import {
  ask,
  basename,
  type Context,
  definePolicy,
  deny,
  type EffectOf,
  isKnown,
  type Result,
  unlessRequested,
} from "../../src/index.js";
import { protectedBranches, protectedBranchIn } from "../support/branches.js";
import { actsOf, SHELL_CALL, strictestOf } from "../support/calls.js";
import { deployingWorkflow } from "../support/deploying-branches.js";
import { shown } from "../support/paths.js";
import { workTreeOf } from "../support/places.js";

type Push = EffectOf<"push">;
type Ctx = Context<{ protectedBranches: string[] }>;

const OWN_BRANCH =
  "a branch of its own (`git switch -c my-change`, then `git push -u origin my-change`) and open a pull request";
const INSTEAD = `Push ${OWN_BRANCH}.`;

/** The question for a plain push that nobody asked for. */
function questionOn({ command, folder = command.cwd, remote = "origin" }: Push, branch: string, ctx: Ctx): Result {
  const what = `${ctx.cite(command)} would push to the protected branch ${branch}, and the user has not asked for that.`;
  const root = isKnown(folder) && !command.remote ? ctx.world.git(folder)?.root : undefined;
  if (!root || !/^[\w.-]+$/.test(remote)) return ask(`${what} ${INSTEAD}`);
  const workflow = deployingWorkflow(root, branch, ctx);
  if (workflow)
    return ask(`${what} ${workflow} deploys from that branch, so each such push is asked about. ${INSTEAD}`);
  const habit = `push to ${branch}${remote === "origin" ? "" : ` of ${remote}`}${workTreeOf(root, ctx) ? "" : ` from ${shown(root, ctx)}`}`;
  return {
    ...ask(
      `${what} If this is approved, a ${habit} is not asked about again in this project (\`policy allow --forget\` ends that). Otherwise push ${OWN_BRANCH}.`,
    ),
    habit,
  };
}

/** A request is for this project and its usual remote, unless it names another. */
function goesWhereAsked({ command, folder = command.cwd, remote = "origin" }: Push, quote: string, ctx: Ctx): boolean {
  const repo = isKnown(folder) ? ctx.world.git(folder) : undefined;
  const isOtherProject = repo !== undefined && !workTreeOf(repo.root, ctx) && !quote.includes(basename(repo.root));
  const isOtherRemote = remote !== "origin" && !quote.includes(remote) && repo?.query("remote") !== remote;
  return !isOtherProject && !isOtherRemote;
}

function judge(push: Push, ctx: Ctx): Result[] {
  return push.refs.flatMap(({ branch, deletes, force, leased }) => {
    const reached = protectedBranchIn(branch, ctx.params.protectedBranches);
    if (!reached) return [];
    const denial = deny(
      `${ctx.cite(push.command)} would ${deletes ? "delete" : "push to"} the protected branch ${reached}. ${INSTEAD}`,
    );
    if (!ctx.conversation || deletes || reached !== branch) return denial;
    const acts = actsOf(ctx, push.command, "push", "rewrite", "force-push").filter(({ targets }) =>
      targets.includes(branch),
    );
    const quote = acts[0] && ctx.conversation.requestFor(acts[0])?.quote;
    const requested = quote && goesWhereAsked(push, quote, ctx) ? unlessRequested(ctx, acts, denial) : denial;
    // An exception to what was ruled out makes no habit.
    if (acts.some((act) => ctx.conversation?.prohibitionOf(act)) && !force && !leased)
      return {
        ...ask(`${ctx.cite(push.command)} would push to the protected branch ${branch}.`),
        withoutContext: denial,
      };
    return requested !== denial || force || leased
      ? requested
      : { ...questionOn(push, branch, ctx), withoutContext: denial };
  });
}

export default definePolicy({
  name: "block-push-master",
  category: "Git",
  description:
    "Stops a push to a protected branch that the user did not ask for: a plain one asks once, and any other is denied",
  defaultOn: true,
  match: SHELL_CALL,
  params: { protectedBranches: { ...protectedBranches, firm: true } },
  examples: {
    fires: [
      "git push origin main",
      "git push origin HEAD:refs/heads/master",
      "git push --all",
      "git checkout main && git push",
    ],
    passes: [
      "git push -u origin fix/main-menu",
      "git push origin main --dry-run",
      "git push origin main:backup",
      {
        title: `git push origin main  # after "commit and push to main"`,
        command: "git push origin main",
        after: [{ prompt: "commit and push to main" }],
      },
    ],
  },
  fn(ctx) {
    const results = ctx.effectsOf("push").flatMap((push) => judge(push, ctx));
    const result = strictestOf(results);
    // What is remembered for one branch must not let another through.
    const isAlone = results.every(({ decision, habit }) => decision === "allow" || habit === result?.habit);
    return result?.habit && !isAlone ? result.withoutContext : result;
  },
});
