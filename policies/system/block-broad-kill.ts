import { ask, definePolicy } from "../../src/index.js";
import { allowPatterns, BEFORE_SHELL, notAllowed } from "../support/calls.js";

const BROAD =
  /^\^?(?:\*|\.[*+]?|node(?:js)?|deno|bun|npm|npx|pnpm|yarn|python[\d.]*|ruby|perl|php|java|dotnet|go|(?:ba|z|da|fi)?sh|pwsh|powershell|cmd|tmux|screen|sshd?|claude|code|electron)(?:\.exe|\.?\*)?\$?$/i;

export default definePolicy({
  name: "block-broad-kill",
  category: "System",
  description: "Asks before killing every process, or all that share a runtime's or shell's name",
  defaultOn: true,
  match: BEFORE_SHELL,
  params: { allowPatterns },
  examples: {
    fires: ["killall -9 node", "pkill -f python", "kill -9 -1", "ps aux | grep node | awk '{print $2}' | xargs kill"],
    passes: ["kill 48213", "pkill -f 'node scripts/dev-server.js'", "lsof -ti:3000 | xargs kill"],
  },
  fn(ctx) {
    const kill = ctx
      .effectsOf("kill")
      .filter(notAllowed(ctx))
      .find(({ processes }) => processes.split("|").some((name) => BROAD.test(name)));
    if (!kill) return;
    const which = kill.processes === "*" ? "every process" : `every process named ${kill.processes}`;
    return ask(
      `${ctx.cite(kill.command)} would end ${which}, which may include the user's editor and this session. Kill the one process by its id, such as the one from \`lsof -ti:PORT\`.`,
    );
  },
});
