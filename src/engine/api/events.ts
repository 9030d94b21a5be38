import { matchesWildcard } from "../../system/globs.js";

/** Registered always, so that enabling a policy later needs no reinstall. */
export const EVERYDAY_EVENTS = [
  "PreToolUse",
  "PostToolUse",
  "PostToolUseFailure",
  "PermissionRequest",
  "UserPromptSubmit",
  "SessionStart",
  "SessionEnd",
  "SubagentStart",
  "SubagentStop",
  "Stop",
  "Notification",
  "PreCompact",
  "ConfigChange",
] as const;

/** Registered only when a policy names them. */
export const RARE_EVENTS = [
  "PostToolBatch",
  "UserPromptExpansion",
  "StopFailure",
  "Interrupt",
  "PostCompact",
  "PreModelSwitch",
  "PostModelSwitch",
  "PermissionDenied",
  "Setup",
  "TeammateIdle",
  "TaskCreated",
  "TaskCompleted",
  "Elicitation",
  "ElicitationResult",
  "WorktreeRemove",
  "InstructionsLoaded",
  "CwdChanged",
  "FileChanged",
  "DirectoryAdded",
  "MessageDisplay",
  "PreSkillShellCommand",
] as const;

/** WorktreeCreate is never registered: a hook that only listens to it breaks `claude --worktree`. */
export const KNOWN_EVENTS = [...EVERYDAY_EVENTS, ...RARE_EVENTS, "WorktreeCreate"] as const;

/** The client gains events often, so any name is accepted. */
export type EventType = (typeof KNOWN_EVENTS)[number] | (string & {});

/** A skill's command has an event of its own and no PreToolUse, so the policies for that one judge it too. */
export const isBeforeCall = (event: EventType): boolean => event === "PreToolUse" || event === "PreSkillShellCommand";

export const isStop = (event: EventType): boolean => event === "Stop" || event === "SubagentStop";

/** The `timeout` that an event is registered with. Stop gates run builds, so they get longer. */
export const timeoutSeconds = (event: EventType): number => (isStop(event) ? 600 : 60);

export function matchesEvent(
  match: { events?: readonly string[]; toolNames?: readonly string[] } | undefined,
  event: EventType,
  tool: string | undefined,
): boolean {
  const { events, toolNames } = match ?? {};
  if (events?.length && !events.includes(event) && !(isBeforeCall(event) && events.includes("PreToolUse")))
    return false;
  return (
    !toolNames?.length || (tool !== undefined && toolNames.some((name) => name === tool || matchesWildcard(name, tool)))
  );
}
