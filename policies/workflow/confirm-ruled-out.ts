import {
  ACTS,
  type Act,
  ask,
  clip,
  type Context,
  definePolicy,
  fingerprint,
  isAbsolute,
  oneLine,
  type Wish,
} from "../../src/index.js";
import { shown } from "../support/paths.js";

const said = (prompt: string): { after: { prompt: string }[] } => ({ after: [{ prompt }] });

function deedOf({ kind, targets: [target] }: Act, ctx: Context<unknown>): string {
  const isOnFile = target !== undefined && isAbsolute(target) && ACTS[kind].endsWith("a file");
  return isOnFile ? `${kind} ${shown(target, ctx)}` : ACTS[kind];
}

/** What one approval covers, for the rest of the turn: that file, or with "read-only" any file. */
const keyOf = ({ targets }: Act, { quote, names }: Wish, turn: number): string =>
  fingerprint(JSON.stringify([turn, quote, names && targets]));

export default definePolicy({
  name: "confirm-ruled-out",
  category: "Workflow",
  description: "Asks before what the user ruled out in this conversation, or in CLAUDE.md, AGENTS.md or GEMINI.md",
  defaultOn: true,
  since: 3,
  match: { events: ["PreToolUse", "PostToolUse"] },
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
    const breaches = ctx.acts.flatMap((act) => {
      const prohibition = conversation.prohibitionOf(act);
      return prohibition ? { act, prohibition, key: keyOf(act, prohibition, conversation.promptedAt) } : [];
    });
    // A call that has run was approved. One piece of work is many edits, and the user need not approve each.
    if (ctx.eventType === "PostToolUse") {
      for (const { act, key } of breaches)
        if (act.kind === "change" && ctx.state.get(key) === "asked") ctx.state.set(key, "approved");
      return;
    }
    const breach = breaches.find(({ act, key }) => act.kind !== "change" || ctx.state.get(key) !== "approved");
    if (!breach) return;
    const { act, prohibition, key } = breach;
    if (act.kind === "change") ctx.state.set(key, "asked");
    const who = prohibition.file ? `${prohibition.file} says` : "the user said";
    return ask(
      `${ctx.cite(act.command)} would ${deedOf(act, ctx)}, and ${who} "${clip(oneLine(prohibition.quote), 200).replace(/\.$/, "")}". Leave it out, or tell the user why it is needed.`,
    );
  },
});
