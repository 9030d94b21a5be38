import { asString, type Json } from "../../system/data.js";

/** The client sends these as prompts too: the end of a background task, a teammate's message, a reminder. */
const NOTE = /^\s*<(?:task-notification|teammate-message|system-reminder|channel|cross-session-message)[\s>]/;
const BY_A_PERSON = ["user", "sdk"];

/** Whether a UserPromptSubmit payload holds what a person typed. Older clients do not give a `source`. */
export const isTypedPrompt = ({ prompt, source }: Json): boolean =>
  BY_A_PERSON.includes(asString(source) ?? "user") && !NOTE.test(asString(prompt) ?? "");
