import { ask, definePolicy } from "../../src/index.js";
import { allowPatterns, allowTools, BEFORE_SHELL, isAllowedTool, notAllowed } from "../support/calls.js";

export default definePolicy({
  name: "confirm-remote-loss",
  category: "Data and infrastructure",
  description:
    "Asks before what no snapshot can give back: deletion on other machines, mirrors, HTTP DELETE, and any tool or MCP call with a destroying verb",
  defaultOn: true,
  since: 2,
  match: BEFORE_SHELL,
  params: { allowPatterns, allowTools },
  examples: {
    fires: [
      "ssh deploy@web1 'rm -rf /var/www/shop'",
      "rsync -a --delete public/ web1:/var/www/shop/",
      "kafka-topics --delete --topic orders",
      "curl -X DELETE https://api.example.com/v1/projects/7",
      { tool: "mcp__hosting__delete_project", input: { id: "7" } },
    ],
    passes: [
      "ssh deploy@web1 'rm -rf /tmp/unpack'",
      "curl -X DELETE localhost:3000/todos/1",
      "somebuilder cache purge",
      { tool: "mcp__hosting__list_projects", input: {} },
    ],
  },
  fn(ctx) {
    const { toolName } = ctx;
    if (isAllowedTool(ctx)) return;
    // A command that another policy knows by name is that one's to judge.
    const known = ctx.effectsOf("destroy").map(({ command }) => command);
    const loss = ctx
      .effectsOf("lose")
      .filter(notAllowed(ctx))
      .find(({ command }) => !known.includes(command));
    if (!loss) return;
    const exception = loss.form === toolName ? `"${toolName}" to allowTools` : `"${loss.form}" to allowPatterns`;
    return ask(
      `${ctx.cite(loss.command)} ${loss.description}. Show the user what would go first. To allow this form for good, the user adds ${exception} of confirm-remote-loss.`,
    );
  },
});
