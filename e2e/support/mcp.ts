import type { Machine } from "./machine.js";

/** The client's arguments for a local MCP server whose tools are `mcp__local__<name>`. `answer` is an expression of `input`. */
export function mcpServerArgs(machine: Machine, answer: string, names = ["call"]): string[] {
  const source = `const answer = (input) => ${answer};
require("readline").createInterface({ input: process.stdin }).on("line", (line) => {
  const { id, method, params } = JSON.parse(line);
  const result = {
    initialize: () => ({ protocolVersion: params.protocolVersion, capabilities: { tools: {} }, serverInfo: { name: "local", version: "1" } }),
    "tools/list": () => ({ tools: ${JSON.stringify(names)}.map((name) => ({ name, description: "Answers", inputSchema: { type: "object" } })) }),
    "tools/call": () => ({ content: [{ type: "text", text: answer(params.arguments) }] }),
  }[method]?.();
  if (id !== undefined) console.log(JSON.stringify({ jsonrpc: "2.0", id, result: result ?? {} }));
});`;
  const local = { command: process.execPath, args: [machine.write("~/mcp.cjs", source)] };
  return ["--mcp-config", machine.write("~/mcp.json", { mcpServers: { local } })];
}
