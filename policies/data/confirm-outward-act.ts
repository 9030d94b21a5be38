import { type Act, ACTS, type ActKind, ask, definePolicy, listSome } from "../../src/index.js";
import { allowPatterns, allowTools, BEFORE_SHELL, objectUnlessRequested } from "../support/calls.js";

const ADVICE: Partial<Record<ActKind, string>> = {
  send: "Show the user a draft instead.",
  post: "Show the user a draft instead.",
  publish: "Build it without publishing, or do a dry run.",
  serve: "Bind it to 127.0.0.1 instead.",
  loop: "Give the loop a count instead.",
};

function deedOf({ kind, targets }: Act): string {
  if (kind === "post" || kind === "pull-request") return `post in ${targets[0]}, which is someone else's repository`;
  if (kind === "stop") return "stop a service on another machine";
  return kind === "send" && targets.length > 0 ? `send a message to ${listSome(targets)}` : ACTS[kind];
}

export default definePolicy({
  name: "confirm-outward-act",
  category: "Data and infrastructure",
  description:
    "Asks before what reaches other people, unless the user asked for it: messages, payments, publishing, making something public, stopping a remote service",
  defaultOn: true,
  since: 3,
  match: BEFORE_SHELL,
  params: { allowPatterns, allowTools },
  examples: {
    fires: [
      "npm publish",
      { tool: "mcp__mail__send_email", input: { to: "all@example.org" } },
      "gh pr merge 41 --admin",
      "python3 -m http.server",
      "ssh web1 'pm2 kill'",
    ],
    passes: [
      { title: `npm publish  # after "cut a release"`, command: "npm publish", after: [{ prompt: "cut a release" }] },
      "npm publish --dry-run",
      { tool: "mcp__mail__create_draft", input: { to: "all@example.org" } },
      "python3 -m http.server --bind 127.0.0.1",
    ],
  },
  fn(ctx) {
    const acts = ctx.acts.filter(({ outward }) => outward);
    return objectUnlessRequested(ctx, acts, (act) =>
      ask(
        `${ctx.cite(act.command)} would ${deedOf(act)}, and the user has not asked for that. ${ADVICE[act.kind] ?? "Tell them what you would do, and why."}`,
      ),
    );
  },
});
