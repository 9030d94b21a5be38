import { asRecord, isRecord } from "../../system/data.js";
import type { Wire } from "../adapter.js";
import { mcpName, textOfOutput } from "../tool-calls.js";
import { inPlaceOfOutput, nested } from "../wire-parts.js";
import { geminiCalls } from "./tools.js";

/** Gemini puts what hooks said before the user's words. */
export const withoutHookContext = (prompt: string): string =>
  prompt.replace(/\s*<hook_context>[^]*?<\/hook_context>\s*/g, "");

const EVENTS = {
  SessionStart: "SessionStart",
  BeforeAgent: "UserPromptSubmit",
  BeforeTool: "PreToolUse",
  AfterTool: "PostToolUse",
  AfterAgent: "Stop",
  SessionEnd: "SessionEnd",
};

export const geminiWire: Wire = {
  name: "gemini",
  title: "Gemini CLI",
  // It knows `ask`, but a run with nobody at the terminal then hangs.
  abilities: {
    asks: false,
    replacesOutput: "all",
    takesContext: ["SessionStart", "UserPromptSubmit", "PostToolUse"],
    tellsUser: true,
    sendsBackAtStop: true,
  },
  events: EVENTS,
  read({ tool_name, tool_input, tool_response, mcp_context, cwd, prompt, prompt_response }, world) {
    const folder = world.env.GEMINI_PROJECT_DIR;
    if (typeof tool_name !== "string")
      return {
        folder,
        fields: {
          prompt: typeof prompt === "string" ? withoutHookContext(prompt) : undefined,
          last_assistant_message: prompt_response,
        },
      };
    const name = isRecord(mcp_context) ? mcpName(mcp_context.server_name, mcp_context.tool_name) : tool_name;
    return {
      folder,
      calls: geminiCalls(name, asRecord(tool_input), String(cwd), world),
      output: textOfOutput(asRecord(tool_response).llmContent),
    };
  },
  answer({ type, objection, context, input, output, message }) {
    const reason = output === undefined ? objection : [inPlaceOfOutput(output), context].filter(Boolean).join("\n\n");
    const event = Object.entries(EVENTS).find(([, ours]) => ours === type)?.[0] ?? type;
    return {
      ...(reason && { decision: type === "Stop" ? "block" : "deny", reason }),
      ...nested(event, { additionalContext: output === undefined ? context : undefined, tool_input: input }),
      systemMessage: message,
    };
  },
};
