/** Payloads as Claude Code sends them, less the common fields. */
import type { Loose } from "./machine.js";

export const call = (tool_name: string, tool_input: Loose): Loose => ({
  hook_event_name: "PreToolUse",
  tool_name,
  tool_input,
});

export const bash = (command: string): Loose => call("Bash", { command });

export const result = (before: Loose, tool_response: unknown = {}): Loose => ({
  ...before,
  hook_event_name: "PostToolUse",
  tool_response,
});

export const printed = (stdout: string, command = "cat notes.txt"): Loose =>
  result(bash(command), { stdout, stderr: "", interrupted: false, isImage: false });

export const event = (hook_event_name: string, fields: Loose = {}): Loose => ({ hook_event_name, ...fields });

export const prompt = (text: string): Loose => event("UserPromptSubmit", { prompt: text });

export const stop = (fields: Loose = {}): Loose => event("Stop", { stop_hook_active: false, ...fields });
