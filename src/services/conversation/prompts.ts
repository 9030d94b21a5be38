import { asString, type Json } from "../../system/data.js";

/** Clients send these as prompts too: the end of a background task, a teammate's message, a reminder, a hook's answer. */
const NOTE =
  /^\s*(?:<(?:task-notification|teammate-message|system-reminder|channel|cross-session-message|hook_prompt)[\s>]|Stop hook feedback:|Blocked stopping by |Instruction from [\w-]+: )/;
const BY_A_PERSON = ["user", "sdk"];

/** Whether a UserPromptSubmit payload holds what a person typed. Older clients do not give a `source`. */
export const isTypedPrompt = ({ prompt, source }: Json): boolean =>
  BY_A_PERSON.includes(asString(source) ?? "user") && !NOTE.test(asString(prompt) ?? "");

/** A subagent's prompt starts its turn, but another agent wrote it. */
export const speaksForUser = (payload: Json): boolean =>
  isTypedPrompt(payload) && !payload.agent_id && !payload.parent_session_id;
