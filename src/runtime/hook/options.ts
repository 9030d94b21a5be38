/** The command line of `policy --hook`. Unknown flags are ignored, since a teammate's settings may be newer than the package. */

export interface HookOptions {
  event?: string;
  trust?: boolean;
  /** The agent that this hook was registered for, if not Claude Code, and in which scope. */
  agent?: string;
  scope?: string;
  /** The plugin's hook, not an install's. */
  plugin?: boolean;
  /** Tool events go to the server as HTTP hooks, so this call must keep it informed. */
  resident?: boolean;
  /** The shell client found no server, so this call starts one. */
  served?: boolean;
  /** The server's name for this call. Set too when the server took the call and did not answer. */
  call?: string;
}

export function isHookCall(args: readonly string[]): boolean {
  const first = args.find((arg) => arg !== "--trust" && arg !== "--resident");
  return (first === "--hook" || first?.startsWith("--hook=") === true) && !args.includes("--help");
}

export function hookOptions(given: readonly string[]): HookOptions {
  const args = given
    .join(" ")
    .replace(/--(agent|scope) /g, "--$1=")
    .split(" ")
    .filter(Boolean);
  const valueOf = (flag: string): string | undefined =>
    args.find((arg) => arg.startsWith(`${flag}=`))?.slice(flag.length + 1);
  return {
    event: valueOf("--hook") ?? args.find((arg) => !arg.startsWith("-")),
    trust: args.includes("--trust"),
    agent: valueOf("--agent"),
    scope: valueOf("--scope"),
    plugin: args.includes("--plugin"),
    resident: args.includes("--resident"),
    served: args.includes("--served") && !args.includes("--no-resident"),
    call: valueOf("--call")?.replace(/\W/g, ""),
  };
}
