import { startDashboard } from "../dashboard/server.js";
import { type HistoryOptions, projectsPathOf } from "./history.js";
import { color, say, sayJson } from "./terminal.js";
import { countOf, openSetup } from "./workspace.js";

export async function dashboard(options: HistoryOptions & { port?: string; open: boolean }): Promise<number> {
  const { world } = openSetup(options);
  const { url, closed } = await startDashboard((dryRun) => openSetup(options, { dryRun }), {
    port: countOf("--port", options.port ?? "0", 65_535),
    projectsPath: projectsPathOf(options),
  });
  if (options.json) sayJson({ url });
  else say(`Dashboard: ${color.cyan(url)}`, color.dim("Only this link opens it. Press Ctrl-C to stop."));
  const opener = { darwin: "open", win32: "explorer.exe" }[world.platform] ?? "xdg-open";
  if (options.open && process.stdout.isTTY) world.launch(opener, [url]);
  await closed;
  return 0;
}
