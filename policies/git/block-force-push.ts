import {
  ask,
  type Context,
  definePolicy,
  deny,
  type EffectOf,
  isKnown,
  type Result,
  unlessRequested,
} from "../../src/index.js";
import { actsOf, SHELL_CALL, strictestOf } from "../support/calls.js";

type Push = EffectOf<"push">;

/** Where the line leaves the branch before it pushes. Undefined if it goes on to make commits, which cannot be seen yet. */
function tipBefore({ command }: Push, ctx: Context<unknown>): string | undefined {
  const earlier = ctx.commands.slice(0, ctx.commands.indexOf(command));
  if (ctx.effectsOf("commit").some((commit) => earlier.includes(commit.command))) return undefined;
  const reset = earlier.findLast(({ program, args }) => program === "git" && args.includes("reset"));
  const tip = reset?.args.slice(reset.args.indexOf("reset") + 1).find((arg) => !arg.startsWith("-")) ?? "HEAD";
  return isKnown(tip) ? tip : undefined;
}

/**
 * The subject of a commit that was published before the conversation began, and that the push takes away. A rebase, an
 * amend or a squash leaves another commit of the same author in its place.
 */
function droppedCommit(push: Push, branch: string, ctx: Context<unknown>): string | undefined {
  const { conversation, world } = ctx;
  const repo =
    conversation && push.folder && isKnown(push.folder) && !push.command.remote ? world.git(push.folder) : undefined;
  const tip = repo?.branch === branch ? tipBefore(push, ctx) : undefined;
  if (!conversation || !repo || !tip) return undefined;
  const range = `${tip}...refs/remotes/${push.remote ?? "origin"}/${branch}`;
  const log =
    repo.query(
      "log",
      "--no-show-signature",
      "--left-right",
      "--no-merges",
      "-n",
      "1000",
      "--format=%m %ct %ae %s",
      range,
      "--",
    ) ?? "";
  const commits = log.split("\n").map((line) => {
    const [side, time, author, ...subject] = line.split(" ");
    return { side, time: Number(time) * 1000, author, subject: subject.join(" ") };
  });
  const kept = commits.filter(({ side }) => side === "<");
  return commits.find(
    ({ side, time, author }) =>
      side === ">" && time <= conversation.startedAt && !kept.some((own) => own.author === author),
  )?.subject;
}

function judge(push: Push, ctx: Context<unknown>): Result[] {
  const acts = actsOf(ctx, push.command, "force-push", "rewrite");
  if (push.refs.some(({ force }) => force)) {
    const denial = deny(
      `${ctx.cite(push.command)} would overwrite whatever others have pushed. Use \`git push --force-with-lease\`, which checks first.`,
    );
    return [unlessRequested(ctx, acts, denial)];
  }
  const dropped = push.refs.flatMap(({ branch, leased }) => (leased && droppedCommit(push, branch, ctx)) || []);
  return dropped.map((subject) => {
    const question = ask(
      `${ctx.cite(push.command)} would take away the commit ${ctx.cite(subject)}, which was published before this conversation. \`git revert\` takes its changes back and keeps the history.`,
    );
    return { ...unlessRequested(ctx, acts, question), withoutContext: { decision: "allow" } };
  });
}

export default definePolicy({
  name: "block-force-push",
  category: "Git",
  description:
    "Denies a forced push that the user did not ask for; --force-with-lease passes, unless it drops a commit from before the conversation",
  defaultOn: true,
  match: SHELL_CALL,
  examples: {
    fires: ["git push -f", "git push origin +feature", "git -C app push -uf origin feature"],
    passes: ["git push --force-with-lease", "git push origin feature && rm -f log.txt"],
  },
  fn: (ctx) => strictestOf(ctx.effectsOf("push").flatMap((push) => judge(push, ctx))),
});
