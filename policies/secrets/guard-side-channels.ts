import {
  allow,
  type Context,
  definePolicy,
  deny,
  EDIT_TOOLS,
  kindsIn,
  listSome,
  type Result,
} from "../../src/index.js";
import { madeUpToken } from "../support/made-up.js";
import { shown } from "../support/paths.js";
import { isExposureReported } from "../support/sanitizer.js";

const MOST_WATCHED = 40;
const files = { "config.yml": `token: ${madeUpToken()}\n` };

const kindsInFile = (path: string, ctx: Context<unknown>): string =>
  kindsIn(ctx.world.files.read(path) ?? "", ctx.findSecrets).join(", ");

/** What a skill's command prints goes into the prompt, and no hook sees it. */
function judgeSkillCommand(ctx: Context<unknown>): Result | undefined {
  for (const { origin, command } of ctx.effectsOf("show")) {
    const kinds = origin.kind === "file" && kindsInFile(origin.path, ctx);
    if (kinds)
      return deny(
        `${ctx.cite(command)} would put ${shown(origin.named, ctx)} into the prompt with its secrets (${kinds}). Read it with a tool, whose output is sanitized.`,
      );
  }
  return undefined;
}

/** When a file that the agent has edited changes on disk, the client sends the model its lines, and no hook sees those. */
function watchEditedFiles(ctx: Context<unknown>): Result | undefined {
  // One event gives one message, so this one waits for the next.
  if (isExposureReported(ctx)) return undefined;
  const { world, state } = ctx;
  const stampOf = (path: string): number => world.files.info(path)?.modifiedMs ?? 0;
  const watched = state.get<Record<string, number>>("watched") ?? {};
  const edited =
    ctx.eventType === "PostToolUse" && EDIT_TOOLS.includes(ctx.toolName ?? "")
      ? ctx.effectsOf("write").map(({ path }) => path)
      : [];
  const changed = Object.keys(watched).filter((path) => !edited.includes(path) && stampOf(path) !== watched[path]);
  if (edited.length + changed.length === 0) return undefined;
  state.update<typeof watched>("watched", (all = {}) =>
    Object.fromEntries(
      [...Object.entries(all), ...[...edited, ...changed].map((path) => [path, stampOf(path)] as const)].slice(
        -MOST_WATCHED,
      ),
    ),
  );
  const exposed = changed.flatMap((path) => {
    const kinds = kindsInFile(path, ctx);
    return kinds && state.first(`${path} ${kinds}`) ? `${shown(path, ctx)} (${kinds})` : [];
  });
  if (exposed.length === 0) return undefined;
  return {
    ...allow(`A secret may be sent in a note about ${listSome(exposed)}.`),
    instruction: "A note about a changed file may hold a secret. Do not repeat, store or use it.",
    notice: `${listSome(exposed)} holds a secret and changed on disk after the agent edited it. Claude Code sends the model the lines around such a change, and lets no hook replace them: consider rotating it.`,
  };
}

export default definePolicy({
  name: "guard-side-channels",
  category: "Secrets and files",
  description:
    "Denies a skill's command that would print a secret, and tells you when the client's note about a changed file may hold one",
  defaultOn: true,
  since: 2,
  match: { events: ["PreSkillShellCommand", "PostToolUse", "PostToolUseFailure", "UserPromptSubmit"] },
  examples: {
    fires: [
      {
        title: "A skill runs cat on a file with a token",
        event: "PreSkillShellCommand",
        command: "cat config.yml",
        files,
      },
    ],
    passes: [{ title: "A skill counts its lines", event: "PreSkillShellCommand", command: "wc -l config.yml", files }],
  },
  fn: (ctx) => (ctx.eventType === "PreSkillShellCommand" ? judgeSkillCommand(ctx) : watchEditedFiles(ctx)),
});
