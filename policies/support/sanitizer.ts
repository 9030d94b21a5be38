/** What the sanitize policies share: replacing, owning up where that is impossible, and guarding the placeholders. */
import {
  allow,
  asString,
  type Context,
  createTagger,
  deny,
  type Detector,
  isKnown,
  kindsIn,
  mapTexts,
  newTextOf,
  PLACEHOLDER_START,
  placeholdersIn,
  plural,
  replaceMatches,
  replaceOutput,
  type Result,
  unique,
} from "../../src/index.js";
import { shown } from "./paths.js";

export const SANITIZER = {
  category: "Secrets and files" as const,
  defaultOn: true,
  match: { events: ["PreToolUse", "PostToolUse", "PostToolUseFailure"] },
};

const EXPLANATION =
  "Text such as [REDACTED:kind:tag] in tool output stands for a secret that was taken out; equal tags mean equal values. The real value is still in its file. Never write a placeholder into a file or command: edit around it, and refer to secrets by their variables.";

/** Programs that can only mention a placeholder. */
const MENTIONS = /^(?:echo|printf|cat|tee|[ef]?grep|rg|test|\[|git|gh|policy)$/;

function replace(ctx: Context<unknown>, detect: Detector): Result | undefined {
  const issued = new Map<string, { kind: string; text: string }>();
  const tag = createTagger(ctx.world);
  const placeholderFor = (kind: string, secret: string): string => {
    if (!issued.has(secret)) issued.set(secret, { kind, text: `${PLACEHOLDER_START}${kind}:${tag(secret)}]` });
    return issued.get(secret)!.text;
  };
  const output = mapTexts(ctx.payload.tool_response, (text) => {
    const matches = text.length < 8 ? [] : detect(text);
    return matches.length === 0 ? text : replaceMatches(text, matches, placeholderFor);
  });
  if (issued.size === 0) return undefined;
  const all = [...issued.values()];
  ctx.state.append(
    "issued",
    all
      .slice(0, 200)
      .map(({ text }) => text)
      .join(" "),
  );
  const result = replaceOutput(
    output,
    `Replaced ${plural(issued.size, "secret")}: ${unique(all.map(({ kind }) => kind)).join(", ")}.`,
  );
  const isFirst = ctx.world
    .state(ctx.session.sessionId)
    .first(`placeholders-${asString(ctx.payload.agent_id) ?? "main"}`);
  const explained = ctx.findings.some(({ reason }) => reason.endsWith(EXPLANATION.slice(-40)));
  return isFirst && !explained ? { ...result, instruction: EXPLANATION } : result;
}

/** The client cannot replace a failed command's output. */
function reportExposure(ctx: Context<unknown>, detect: Detector): Result | undefined {
  const kinds = kindsIn(ctx.payload.error, detect).join(", ");
  if (!kinds) return undefined;
  return {
    ...allow(),
    instruction: `The output of this failed call holds a secret (${kinds}). Do not repeat, store or use it.`,
    notice: `A secret (${kinds}) was in the output of a failed call, which Claude Code does not let hooks replace. Unless halt-on-secret-leak is on, the model has seen it: consider rotating it.`,
  };
}

function guardPlaceholders(ctx: Context<unknown>, detect: Detector): Result | undefined {
  const input = ctx.toolInput ?? {};
  const text = asString(input.command) ?? newTextOf(input);
  if (!text.includes("REDACTED:")) return undefined;
  const issued = ctx.state.items<string>("issued").join(" ");
  for (const { path, content, mode, command } of ctx.effectsOf("write")) {
    const written = isKnown(content) ? content : `${content} ${text}`;
    const current = ctx.world.files.read(path, 16 << 20) ?? "";
    const kinds = detect(current).map(({ kind }) => kind);
    const lost = placeholdersIn(written).find(({ text: placeholder, kind }) => {
      if (current.includes(placeholder)) return false;
      const asValue = /(?:=|["']\s?:|^\s*[\w-]+:|:\/\/\w*:)\s?["']?$/m.test(
        written.slice(0, written.indexOf(placeholder)).split("\n").at(-1) ?? "",
      );
      return (
        (kinds.includes(kind) && mode !== "append") ||
        (issued.includes(placeholder) && asValue && !/\.(?:md|mdx|rst|log)$/.test(path))
      );
    });
    if (lost) {
      return deny(
        `${ctx.cite(command)} would put the placeholder ${lost.text} into ${shown(path, ctx)} in place of the real secret, which would be lost. Edit around it: use Edit on just the text that changes, keeping placeholders out of both old_string and new_string.`,
      );
    }
  }
  const used = ctx.commands.find(
    ({ program, args }) =>
      (!MENTIONS.test(program) || /^(?:secret|remote|config)$/.test(args[0] ?? "")) &&
      args.some((arg) => placeholdersIn(arg).some(({ text: placeholder }) => issued.includes(placeholder))),
  );
  return (
    used &&
    deny(
      `${ctx.cite(used)} uses a placeholder as if it were the secret. Refer to the secret by its variable or file instead.`,
    )
  );
}

export function sanitize(ctx: Context<unknown>, detect: Detector): Result | undefined {
  if (ctx.eventType === "PostToolUse") return replace(ctx, detect);
  return ctx.eventType === "PreToolUse" ? guardPlaceholders(ctx, detect) : reportExposure(ctx, detect);
}
