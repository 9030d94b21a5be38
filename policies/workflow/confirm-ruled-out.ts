import { ACTS, type Act, ask, clip, type Context, definePolicy, isAbsolute, oneLine } from "../../src/index.js";
import { BEFORE_CALL } from "../support/calls.js";
import { shown } from "../support/paths.js";

const said = (prompt: string): { after: { prompt: string }[] } => ({ after: [{ prompt }] });

function deedOf({ kind, targets: [target] }: Act, ctx: Context<unknown>): string {
  const isOnFile = target !== undefined && isAbsolute(target) && ACTS[kind].endsWith("a file");
  return isOnFile ? `${kind} ${shown(target, ctx)}` : ACTS[kind];
}

export default definePolicy({
  name: "confirm-ruled-out",
  category: "Workflow",
  description: "Asks before what the user ruled out in this conversation, or in CLAUDE.md, AGENTS.md or GEMINI.md",
  defaultOn: true,
  since: 3,
  match: BEFORE_CALL,
  examples: {
    fires: [
      {
        title: `git push  # after "Commit this. Do not push."`,
        command: "git push",
        ...said("Commit this. Do not push."),
      },
      {
        title: `npm install lodash  # after "no new dependencies"`,
        command: "npm install lodash",
        ...said("no new dependencies"),
      },
      { title: `rm docs/old.md  # after "never touch docs/"`, command: "rm docs/old.md", ...said("never touch docs/") },
    ],
    passes: [
      {
        title: `git push  # after "do not push to the array"`,
        command: "git push",
        ...said("do not push to the array"),
      },
      {
        title: `git push  # after "Do not push.", and then "Good, push it."`,
        command: "git push",
        after: [{ prompt: "Do not push." }, { prompt: "Good, push it." }],
      },
    ],
  },
  fn(ctx) {
    const { conversation } = ctx;
    if (!conversation?.prohibitions.length) return;
    for (const act of ctx.acts) {
      const prohibition = conversation.prohibitionOf(act);
      if (!prohibition) continue;
      const words = `${prohibition.file ? `${prohibition.file} says` : "the user said"}: "${clip(oneLine(prohibition.quote), 200)}"`;
      return ask(
        `${ctx.cite(act.command)} would ${deedOf(act, ctx)}, and ${words} Leave it out, or tell the user why it is needed.`,
      );
    }
  },
});
