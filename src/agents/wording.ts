/** A verdict in the words that every agent's model is given. */

import { isStop } from "../engine/api/events.js";
import type { Finding } from "../engine/api/policy.js";
import type { Decision } from "../engine/api/results.js";
import type { HookEvent } from "../engine/context/event.js";
import type { Verdict } from "../engine/verdict.js";

export const linesOf = ({ findings }: Verdict, decisions: Decision[], format: (finding: Finding) => string): string =>
  findings
    .filter(({ decision, observed }) => !observed && decisions.includes(decision))
    .map(format)
    .join("\n");

export function objectionOf({ type, toolName }: HookEvent, verdict: Verdict): string {
  if (verdict.decision === "ask")
    return linesOf(verdict, ["ask"], ({ policy, reason }) => `${policy} asks for approval: ${reason}`);
  const subject = toolName ?? (type === "UserPromptSubmit" ? "the prompt" : isStop(type) ? "stopping" : type);
  return linesOf(
    verdict,
    ["halt", "deny"],
    ({ policy, reason }) => `Blocked ${subject} by ${policy} because: ${reason}`,
  );
}

export const instructionsOf = (verdict: Verdict): string =>
  linesOf(verdict, ["instruct"], ({ policy, reason }) => `Instruction from ${policy}: ${reason}`);
