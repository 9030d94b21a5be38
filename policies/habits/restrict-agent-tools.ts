import { asString, definePolicy, deny, entryOf, matchesWildcard } from "../../src/index.js";
import { ANY_CALL } from "../support/calls.js";
import { isListed, shown } from "../support/paths.js";

const writer = {
  payload: { agent_id: "a1", agent_type: "docs-writer" },
  params: { agents: { "docs-writer": { tools: ["Read", "Write"], paths: ["docs/**"] } } },
};

export default definePolicy({
  name: "restrict-agent-tools",
  category: "Packages and habits",
  description: "Limits the tools and paths that each type of subagent may use",
  match: ANY_CALL,
  params: {
    agents: { type: "agents", default: {}, description: "For each agent type, or *: { tools, denyTools, paths }" },
  },
  examples: {
    fires: [
      { ...writer, title: "A docs-writer, limited to Read and Write, runs Bash", command: "ls" },
      { ...writer, title: "It writes outside docs/", tool: "Write", input: { file_path: "src/app.ts" } },
    ],
    passes: [{ ...writer, title: "It writes docs/guide.md", tool: "Write", input: { file_path: "docs/guide.md" } }],
  },
  fn(ctx) {
    const { toolName = "", params } = ctx;
    const type = asString(ctx.payload.agent_type);
    const { tools, denyTools = [], paths } = (type && (entryOf(params.agents, type) ?? params.agents["*"])) || {};
    const names = (list: string[]): boolean => list.some((pattern) => matchesWildcard(pattern, toolName));
    const instead = "Report what is needed to the main agent instead.";
    if (names(denyTools) || (tools && !names(tools)))
      return deny(`A ${type} agent may not use ${toolName}${tools ? `, only ${tools.join(", ")}` : ""}. ${instead}`);
    const isInside = (path: string): boolean =>
      path.startsWith("/dev/") || [path, `${path}/_`].some((candidate) => isListed(candidate, paths ?? [], ctx));
    const outside = paths && ctx.effects.find((effect) => "path" in effect && !isInside(effect.path));
    if (outside && "path" in outside)
      return deny(`A ${type} agent may use only ${paths.join(", ")}, not ${shown(outside.path, ctx)}. ${instead}`);
  },
});
