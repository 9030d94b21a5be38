import type { Login } from "../../history/evals/types.js";
import { UserError } from "../../system/data.js";
import { startDashboard } from "../dashboard/server.js";
import { evalOptionsOf, type EvalsOptions } from "./evals.js";
import { projectsPathOf } from "./history.js";
import { color, plain, say, sayJson } from "./terminal.js";
import { countOf, openSetup } from "./workspace.js";

export interface DashboardFlags extends EvalsOptions {
  port?: string;
  host?: string;
  open: boolean;
  authUser?: string[];
  queueInterval?: string;
  maxQueueItems: string;
}

function loginOf(text: string): Login {
  const colon = text.indexOf(":");
  if (colon < 1 || colon === text.length - 1)
    throw new UserError("A user is given as name:password, in --auth-user and POLICY_AUTH_USERS.", 2);
  return { username: text.slice(0, colon), password: text.slice(colon + 1) };
}

export async function dashboard(options: DashboardFlags): Promise<number> {
  const { world } = openSetup(options);
  const { url, needsLogin, closed } = await startDashboard((dryRun) => openSetup(options, { dryRun }), {
    port: countOf("--port", options.port ?? "0", 65_535),
    host: options.host,
    projectsPath: projectsPathOf(options),
    users: [...(options.authUser ?? []), ...(world.env.POLICY_AUTH_USERS?.split(",").filter(Boolean) ?? [])].map(
      (text) => loginOf(text.trim()),
    ),
    evals: evalOptionsOf(options),
    scanSeconds: countOf("--queue-interval", options.queueInterval ?? "0"),
    scanLimit: countOf("--max-queue-items", options.maxQueueItems) || Infinity,
    log: (message) => void process.stderr.write(`${plain(message)}\n`),
  });
  if (options.json) sayJson({ url });
  else
    say(
      `Dashboard: ${color.cyan(url)}`,
      color.dim(`${needsLogin ? "It asks for a login." : "Only this link opens it."} Press Ctrl-C to stop.`),
    );
  const opener = { darwin: "open", win32: "explorer.exe" }[world.platform] ?? "xdg-open";
  if (options.open && process.stdout.isTTY) world.launch(opener, [url]);
  await closed;
  return 0;
}
