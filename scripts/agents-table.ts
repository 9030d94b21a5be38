/** The table of who can do what, from the adapters' records. */

import type { Adapter } from "../src/agents/adapter.js";
import { ADAPTERS } from "../src/agents/adapters.js";
import { TRANSCRIPT_FORMATS } from "../src/agents/transcripts.js";
import { realWorld, type World } from "../src/services/world.js";

const ROWS: Record<string, (adapter: Adapter, world: World) => string> = {
  "Tested with": ({ tested }) => tested ?? "**untested**",
  "User's file": (adapter, world) => `\`${adapter.hooksPath(world, "user", "").replace(world.home, "~")}\``,
  "Project's file": (adapter, world) => `\`${adapter.hooksPath(world, "project", "/").slice(1)}\``,
  "An ask": ({ wire }) => (wire.abilities.asks ? "asks you" : "denies, until `policy allow`"),
  "Secrets in output": ({ wire }) =>
    wire.abilities.replacesOutput === "all" ? "replaced" : "replaced for MCP tools only",
  "A warning arrives": ({ wire }) =>
    wire.abilities.takesContext.includes("PreToolUse") ? "before the call" : "after the call",
  "Messages for you": ({ wire }) => (wire.abilities.tellsUser ? "shown" : "through the model"),
  "Stop gates": ({ wire }) => (wire.abilities.sendsBackAtStop ? "send it back" : "only tell you"),
  "Doctor's proof": ({ prove }) => (prove ? "live" : "static"),
  "Sessions and usage": ({ wire }) => (TRANSCRIPT_FORMATS.some(({ agent }) => agent === wire.name) ? "yes" : "no"),
};

/** The page with its generated part renewed. */
export function withAgentsTable(page: string): string {
  const world = realWorld({ HOME: "/home/dev" });
  const row = (...cells: string[]): string => `| ${cells.join(" | ")} |`;
  const lines = [
    row("", ...ADAPTERS.map(({ wire }) => wire.title)),
    row("---", ...ADAPTERS.map(() => "---")),
    ...Object.entries(ROWS).map(([name, cell]) => row(name, ...ADAPTERS.map((adapter) => cell(adapter, world)))),
    "",
    ...ADAPTERS.flatMap(({ wire, gaps }) => (gaps.length > 0 ? `- **${wire.title}:** ${gaps.join(" ")}` : [])),
  ];
  return page.replace(/(?<=<!-- generated -->\n)[^]*(?=<!-- end -->)/, () => `\n${lines.join("\n")}\n\n`);
}
