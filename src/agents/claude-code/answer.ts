/** Claude Code's wire format: for each event, the form of answer that the client honours. */
import { isStop } from "../../engine/api/events.js";
import { eventOf, type HookEvent } from "../../engine/context/event.js";
import type { Verdict } from "../../engine/verdict.js";
import { asRecord, asString, type Json, messageOf, tryJson } from "../../system/data.js";
import { instructionsOf, linesOf, objectionOf } from "../wording.js";

export interface Answer {
  exitCode: 0 | 2;
  stdout: string;
  stderr: string;
}

export const SILENCE: Answer = { exitCode: 0, stdout: "", stderr: "" };

const READS_CONTEXT =
  /^(?:PreToolUse|PostToolUse(?:Failure)?|PostToolBatch|UserPrompt(?:Submit|Expansion)|SessionStart|Setup|SubagentStart|Notification|PostModelSwitch)$/;
const TAKES_PERMISSION = /^(?:PreToolUse|PreSkillShellCommand|PreModelSwitch)$/;
const BLOCKS_BY_DECISION = /^(?:UserPrompt(?:Submit|Expansion)|PostToolBatch|ConfigChange|PreCompact)$/;
const BLOCKS_BY_EXIT = /^(?:Stop|SubagentStop|TeammateIdle|TaskCreated|TaskCompleted)$/;

/** What sends the agent back, on an event that does that through stderr. */
function sendBackOf(event: HookEvent, verdict: Verdict): string {
  if (!BLOCKS_BY_EXIT.test(event.type) || verdict.decision === "halt") return "";
  return [objectionOf(event, verdict), isStop(event.type) && instructionsOf(verdict)].filter(Boolean).join("\n");
}

/** Whether this answer has room for a message to the user. */
export const canTellUser = (event: HookEvent, verdict: Verdict): boolean =>
  event.type !== "WorktreeCreate" && event.type !== "SessionEnd" && sendBackOf(event, verdict) === "";

export function answerFor(event: HookEvent, verdict: Verdict, messages: readonly string[]): Answer {
  const { type } = event;
  // The client takes whatever this hook prints for the new worktree's path.
  if (type === "WorktreeCreate") return SILENCE;
  if (verdict.findings.length === 0 && messages.length === 0) return SILENCE;
  const sendBack = sendBackOf(event, verdict);
  if (sendBack) return { exitCode: 2, stdout: "", stderr: `${sendBack}\n` };

  const { decision, input, output } = verdict;
  const objection = objectionOf(event, verdict);
  const stopped = decision === "deny" || decision === "halt";
  const top: Json = decision === "halt" ? { continue: false, stopReason: objection } : {};
  const specific: Json = {};
  const context = [instructionsOf(verdict)];
  const forUser = [...messages];

  if (TAKES_PERMISSION.test(type)) {
    const approval = linesOf(
      verdict,
      ["approve"],
      ({ policy, reason }) => `Approved by ${policy}${reason && `: ${reason}`}`,
    );
    if (decision !== "allow") specific.permissionDecision = stopped ? "deny" : decision === "ask" ? "ask" : "allow";
    if (decision !== "allow") specific.permissionDecisionReason = objection || approval;
    if (input && !stopped) specific.updatedInput = input;
  } else if (type === "PermissionRequest") {
    if (stopped)
      specific.decision = { behavior: "deny", message: objection, ...(decision === "halt" && { interrupt: true }) };
    if (decision === "approve") specific.decision = { behavior: "allow", ...(input && { updatedInput: input }) };
  } else if (type === "PostToolUse" || type === "PostToolUseFailure") {
    context.unshift(objection);
    if (output !== undefined) specific.updatedToolOutput = output;
  } else if (objection && BLOCKS_BY_DECISION.test(type)) {
    Object.assign(top, { decision: "block", reason: objection });
    if (type === "UserPromptSubmit") specific.suppressOriginalPrompt = true;
  } else if (objection && type === "Elicitation") {
    specific.action = "decline";
    forUser.push(objection);
  } else if (objection && decision !== "halt") {
    forUser.push(
      linesOf(
        verdict,
        ["deny", "ask"],
        ({ policy, reason }) => `${policy} objects, but ${type} cannot be blocked: ${reason}`,
      ),
    );
  }

  const text = context.filter(Boolean).join("\n");
  if (text && READS_CONTEXT.test(type)) specific.additionalContext = text;
  else if (text) forUser.push(text);
  if (Object.keys(specific).length > 0) top.hookSpecificOutput = { hookEventName: type, ...specific };
  if (forUser.length > 0) top.systemMessage = forUser.map((message) => `hook-policy: ${message}`).join("\n");
  return Object.keys(top).length === 0 ? SILENCE : { exitCode: 0, stdout: `${JSON.stringify(top)}\n`, stderr: "" };
}

/** Lets the call through after a fault of ours, and says so. */
export const unjudged = (type: string, error: unknown): Answer =>
  answerFor(eventOf({}, type), { decision: "allow", findings: [], notices: [], failures: [] }, [
    `an internal error left this ${type || "hook"} event unjudged: ${messageOf(error)}`,
  ]);

/** What an answer on stdout comes to, for doctor's test call. */
export function readAnswer(stdout: string): { denies: boolean; message: string | undefined } {
  const answer = asRecord(tryJson(stdout));
  return {
    denies: asRecord(answer.hookSpecificOutput).permissionDecision === "deny",
    message: asString(answer.systemMessage),
  };
}

/** The same answer as the body of an HTTP hook, which has no exit code. */
export const httpBodyOf = ({ exitCode, stdout, stderr }: Answer): string =>
  exitCode === 2 ? JSON.stringify({ decision: "block", reason: stderr.trim() }) : stdout || "{}";
