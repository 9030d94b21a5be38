import { subjectOf, type HookEvent } from "../../engine/context/event.js";
import type { Evaluation } from "../../engine/evaluate.js";
import type { Setup } from "../../engine/setup.js";
import { outcomeOf } from "../../engine/verdict.js";
import type { Entry } from "../../history/activity/entry.js";
import { appendEntry } from "../../history/activity/write.js";
import { asString, unique } from "../../system/data.js";
import { clip } from "../../system/text.js";

/** Returns whether the entry was written. */
export function logEvent(
  setup: Setup,
  event: HookEvent,
  { verdict, scene }: Evaluation,
  { durationMs, stop, approved }: Pick<Entry, "durationMs" | "stop" | "approved">,
): boolean {
  // The client is asking already, and the ask is in the log since the call's first event.
  const isRepeat = event.type === "PermissionRequest" && verdict.decision === "ask";
  const { findings, failures } = isRepeat ? { ...verdict, findings: [] } : verdict;
  const reason = findings
    .map((finding) => (findings.length > 1 ? `${finding.policy}: ${finding.reason}` : finding.reason))
    .join("\n");
  const entry = {
    event: clip(event.type, 60),
    tool: event.toolName && clip(event.toolName, 200),
    session: event.sessionId && clip(event.sessionId, 200),
    project: scene.place.projectRoot,
    verdict: isRepeat ? "allow" : outcomeOf(verdict),
    policies: unique(findings.map(({ policy }) => clip(policy, 200))),
    reason: clip(reason, 1500) || undefined,
    summary: scene.summarize(subjectOf(event), 300),
    durationMs: Math.round(durationMs * 10) / 10,
    snapshot: findings.find(({ snapshot }) => snapshot)?.snapshot,
    call: asString(event.payload.tool_use_id)?.slice(0, 200),
    stop,
    approved,
    agent: scene.place.agent ?? "claude",
    failures: failures.length > 0 ? failures.slice(0, 5).map(({ message }) => message) : undefined,
  };
  return appendEntry(setup.world, entry, setup.retention);
}
