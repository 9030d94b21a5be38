import { McpServer } from "@modelcontextprotocol/sdk/server/mcp.js";
import { StdioServerTransport } from "@modelcontextprotocol/sdk/server/stdio.js";
import { catalogue } from "../../../policies/index.js";
import { Setup } from "../../engine/setup.js";
import { realWorld } from "../../services/world.js";
import { VERSION } from "../../system/package.js";
import { addTools } from "./tools.js";
/** `policy mcp`: the server on stdio. It is a bundle of its own, so that other commands do not load the SDK. */

/** Resolves when the client closes stdin. */
export async function serveMcp(folder: string): Promise<number> {
  const server = new McpServer({ name: "hook-policy", version: VERSION });
  addTools(server, (dryRun) => new Setup(realWorld(process.env, { dryRun }), catalogue, folder));
  await server.connect(new StdioServerTransport());
  await new Promise((resolve) => process.stdin.on("end", resolve));
  return 0;
}
