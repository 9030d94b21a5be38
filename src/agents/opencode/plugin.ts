/** The plugin that OpenCode loads. It exports one function and nothing else, or OpenCode skips it. */

export const PLUGIN_MARK = "// Written by `policy --install-hooks --agent opencode`.";

export const pluginSource = (command: string): string => `${PLUGIN_MARK}
import { exec } from "node:child_process";

const COMMAND = ${JSON.stringify(command)};

export const HookPolicy = async ({ directory, client }) => {
  const started = new Set();
  // A subagent has a session of its own, and its prompt is not the user's.
  const parents = new Map();
  let servers = [];

  // OpenCode refuses a call on any throw, so a fault of the hook must not become one.
  const judge = (event, session, fields) =>
    new Promise((resolve) => {
      const options = { cwd: directory, timeout: event === "Stop" ? 600_000 : 60_000, maxBuffer: 1 << 28 };
      const child = exec(COMMAND, options, (error, stdout) => {
        try {
          resolve(JSON.parse(stdout || (error ? "" : "{}")));
        } catch {
          resolve({ systemMessage: "hook-policy is OFF: its hook failed. Run: policy doctor" });
        }
      });
      child.stdin.on("error", () => {});
      child.stdin.end(JSON.stringify({ hook_event_name: event, session_id: session, parent_session_id: parents.get(session), cwd: directory, ...fields }));
    }).then((answer) => {
      const message = answer.systemMessage;
      if (message && process.argv.includes("run")) console.error(message);
      else if (message) client.tui.showToast({ body: { message, variant: "warning", duration: 15_000 } }).catch(() => {});
      return answer;
    });
  const call = ({ tool, callID }, args) => ({ tool_name: tool, tool_use_id: callID, tool_input: args, mcp_servers: servers });
  // "opencode run" puts quotes around an argument with spaces, which would make a quotation of the user's own words.
  const asTyped = (text) =>
    process.argv.includes("run")
      ? process.argv.reduce((all, arg) => (arg.includes(" ") ? all.replace(\`"\${arg.replaceAll('"', '\\\\"')}"\`, () => arg) : all), text)
      : text;
  const joined = (...texts) => texts.filter(Boolean).join("\\n\\n");

  return {
    config: async ({ mcp }) => void (servers = Object.keys(mcp ?? {}).map((name) => name.replace(/[^\\w-]/g, "_"))),
    "chat.message": async ({ sessionID }, { parts }) => {
      if (!started.has(sessionID) && started.add(sessionID)) await judge("SessionStart", sessionID, { source: "startup" });
      const texts = parts.filter(({ type }) => type === "text");
      const prompt = asTyped(joined(...texts.map(({ text }) => text)));
      const { objection, context } = await judge("UserPromptSubmit", sessionID, { prompt });
      if (objection) for (const part of texts) part.text = \`The user's prompt was withheld. Tell them why, and do nothing else. \${objection}\`;
      else if (context && texts[0]) texts[0].text = joined(texts[0].text, context);
    },
    "tool.execute.before": async (tool, { args }) => {
      const { objection, input } = await judge("PreToolUse", tool.sessionID, call(tool, args));
      if (objection) throw new Error(objection);
      Object.assign(args, input);
    },
    "tool.execute.after": async (tool, result) => {
      const parts = result?.content?.filter(({ type }) => type === "text");
      const text = parts ? joined(...parts.map((part) => part.text)) : (result?.output ?? "");
      const { output, context } = await judge("PostToolUse", tool.sessionID, { ...call(tool, tool.args), tool_response: text });
      if (!result || (output === undefined && !context)) return;
      const next = joined(output ?? text, context);
      if (parts) result.content = [{ type: "text", text: next }, ...result.content.filter((part) => !parts.includes(part))];
      else result.output = next;
      if (result.metadata?.output) result.metadata.output = next;
    },
    event: async ({ event }) => {
      const { id, parentID } = event.properties?.info ?? {};
      if (event.type === "session.created" && parentID) parents.set(id, parents.get(parentID) ?? parentID);
      if (event.type === "session.idle") await judge("Stop", event.properties.sessionID, {});
    },
  };
};
`;
