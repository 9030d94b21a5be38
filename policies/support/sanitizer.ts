/** What the sanitize policies share: replacing in one pass, and owning up where that is impossible. */
import {
  allow,
  asString,
  type Context,
  createMasker,
  createTagger,
  type Detector,
  kindsIn,
  placeholdersIn,
  plural,
  replaceOutput,
  type Result,
  unique,
} from "../../src/index.js";
import { detectorOf, type SanitizerName } from "./detectors.js";
import { guardPlaceholders, noteIssued } from "./placeholders.js";

export const SANITIZER = {
  category: "Secrets and files" as const,
  defaultOn: true,
  match: { events: ["PreToolUse", "PostToolUse", "PostToolUseFailure"] },
};

const EXPLANATION =
  "Text such as [REDACTED:kind:tag] in tool output stands for a secret that was taken out; equal tags mean equal values. The real value is still in its file. Never write a placeholder into a file or command: edit around it, and refer to secrets by their variables.";

const EXPOSED = "The output of this failed call holds a secret";

/** Whether the user is already being told of a secret in this event. */
export const isExposureReported = ({ findings }: Context<unknown>): boolean =>
  findings.some(({ reason }) => reason.startsWith(EXPOSED));

const isReplaced = ({ findings, sanitizers }: Context<unknown>): boolean =>
  findings.some(({ policy, decision, observed }) => policy in sanitizers && decision === "replace-output" && !observed);

/** Keeps the placeholders from being written back, and returns their explanation if this agent has not had it. */
function issue(ctx: Context<unknown>, placeholders: readonly string[]): string | undefined {
  noteIssued(ctx, placeholders);
  const agent = asString(ctx.payload.agent_id) ?? "main";
  return ctx.world.state(ctx.session.sessionId).first(`placeholders-${agent}`) ? EXPLANATION : undefined;
}

function replace(ctx: Context<unknown>, detect: Detector): Result {
  const [kinds, placeholders]: [string[], string[]] = [[], []];
  const output = createMasker(detect, {
    tag: createTagger(ctx.world),
    onReplace({ kind }, placeholder) {
      kinds.push(kind);
      placeholders.push(placeholder);
    },
  }).mask(ctx.payload.tool_response);
  const result = replaceOutput(output, `Replaced ${plural(kinds.length, "secret")}: ${unique(kinds).join(", ")}.`);
  const instruction = issue(ctx, placeholders);
  return instruction ? { ...result, instruction } : result;
}

/** The client cannot replace a failed command's output. */
function reportExposure(ctx: Context<unknown>, detect: Detector): Result {
  const kinds = kindsIn(ctx.payload.error, detect).join(", ");
  const remedy =
    ctx.toolName === "Bash" && !ctx.world.env.POLICY_OUTPUT_FILTER
      ? ", and close this gap with `policy --install-hooks --filter-output`"
      : "";
  return {
    ...allow(),
    instruction: `${EXPOSED} (${kinds}). Do not repeat, store or use it.`,
    notice: `A secret (${kinds}) was in the output of a failed call, which Claude Code does not let hooks replace. Unless halt-on-secret-leak is on, the model has seen it: consider rotating it${remedy}.`,
  };
}

const outputOf = ({ eventType, payload }: Context<unknown>): unknown =>
  eventType === "PostToolUse" ? payload.tool_response : payload.error;

/** The output filter puts in placeholders before any hook runs. They need the same care as ours. */
export function adoptFiltered(ctx: Context<unknown>): Result | undefined {
  if (ctx.eventType === "PreToolUse" || ctx.toolName !== "Bash" || !ctx.world.env.POLICY_OUTPUT_FILTER)
    return undefined;
  const placeholders = placeholdersIn(JSON.stringify(outputOf(ctx) ?? "")).map(({ text }) => text);
  const instruction = placeholders.length > 0 ? issue(ctx, unique(placeholders)) : undefined;
  return instruction ? { ...allow(), instruction } : undefined;
}

/**
 * The first sanitizer to find a secret acts for all that are on. So every span is found on the original output, a value
 * gets one placeholder, and the user gets one message.
 */
export function sanitize(
  ctx: Context<unknown>,
  name: SanitizerName,
  report?: (problem: string) => void,
): Result | undefined {
  const own = detectorOf(name, ctx.params, ctx, report);
  if (ctx.eventType === "PreToolUse") return guardPlaceholders(ctx, own);
  if (isReplaced(ctx) || isExposureReported(ctx) || kindsIn(outputOf(ctx), own).length === 0) return undefined;
  const others = Object.entries(ctx.sanitizers).filter(([other]) => other !== name);
  const all = [own, ...others.map(([other, params]) => detectorOf(other as SanitizerName, params, ctx))];
  const detect: Detector = (text) => all.flatMap((find) => find(text));
  return ctx.eventType === "PostToolUse" ? replace(ctx, detect) : reportExposure(ctx, detect);
}
