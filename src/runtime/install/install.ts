/** Registers the hooks in one scope's settings, and takes them out. */
import { randomBytes } from "node:crypto";
import { createServer } from "node:net";
import { clientVersion } from "../../agents/claude-code/client.js";
import { findInstallations, modeOf } from "../../agents/claude-code/entries.js";
import { settingsPath } from "../../agents/claude-code/locations.js";
import { entriesFor, type ResidentAddress } from "../../agents/claude-code/registration.js";
import { type Extras, readSettings, setEntries } from "../../agents/claude-code/settings-file.js";
import type { Mode } from "../../agents/hook-command.js";
import { ourEntries } from "../../agents/hook-entries.js";
import type { InstallScope } from "../../agents/scopes.js";
import { checkProjectFile } from "../../engine/config/boundary.js";
import type { Config } from "../../engine/config/config.js";
import { ensureIgnored } from "../../engine/config/edit.js";
import type { Scopes } from "../../engine/config/scopes.js";
import { projectConfigRoot } from "../../engine/config/switches.js";
import type { Setup } from "../../engine/setup.js";
import { withRunner } from "../../engine/user-code/runner.js";
import { wantedRareEvents } from "../../engine/wanted-events.js";
import type { World } from "../../services/world.js";
import { dirname, isWithin, join } from "../../system/paths.js";
import { readAddress, writeAddress } from "../server/address.js";
import { probe } from "../server/client.js";
import { stopServer } from "../server/record.js";
import { findBash, writeLauncher } from "./launcher.js";

export interface Registration {
  path: string;
  changed: boolean;
  backup?: string;
  events: string[];
  mode: Mode;
  /** Tool events are HTTP hooks. */
  resident: boolean;
  /** Why the mode is not the one that was asked for. */
  fallback?: string;
}

/** The folder whose `.claude` the client reads. A config that several repositories share may lie above it. */
export const settingsRoot = ({ roots }: Config): string =>
  roots.config && isWithin(roots.config, roots.project) ? roots.config : roots.project;

/** The policies as Claude Code's hooks have them, to report on: a project's own entries vouch for it. */
export function asRegistered(config: Config): Scopes {
  const isVouchedFor = findInstallations(config.world, settingsRoot(config)).some(({ scope }) => scope !== "user");
  return isVouchedFor ? config.asWritten() : config;
}

/** Throws for a file that must not be written. */
export function settingsPathFor(config: Config, scope: InstallScope): string {
  const path = settingsPath(config.world, scope, settingsRoot(config));
  if (scope === "user") return path;
  projectConfigRoot(config);
  checkProjectFile(config, path);
  if (scope === "local") checkProjectFile(config, join(dirname(path), ".gitignore"));
  return path;
}

const isFree = (port: number): Promise<boolean> =>
  new Promise((resolve) => {
    const server = createServer().on("error", () => resolve(false));
    server.listen(port, "127.0.0.1", () => server.close(() => resolve(true)));
  });

/** Keeps the address unless another program has taken its port. Ports below 32768 are not handed to outgoing connections. */
async function residentAddress(world: World): Promise<ResidentAddress> {
  const current = readAddress(world);
  if (current && (await probe(current)).state !== "foreign") return current;
  for (let tries = 0; tries < 100; tries++) {
    const address = { port: 20_000 + (randomBytes(2).readUInt16BE() % 12_000), token: randomBytes(32).toString("hex") };
    if (await isFree(address.port)) return (writeAddress(world, address), address);
  }
  throw new Error("found no free port on 127.0.0.1");
}

/** With no mode given, a scope keeps the one that was chosen for it. */
export async function register(
  setup: Setup,
  scope: InstallScope,
  chosen?: Mode,
  extras: Extras = {},
): Promise<Registration> {
  const { world, config } = setup;
  const path = settingsPathFor(config, scope);
  const ours = ourEntries(readSettings(world, path).settings);
  const current = modeOf(ours);
  const asked = chosen ?? (current === "http" && scope === "project" ? undefined : current) ?? "served";
  // The entries still ask for the server: a teammate, or this machine later, may have the shell.
  const lacksShell = asked === "served" && !findBash(world);
  const wanted = await withRunner(world, (runner) => wantedRareEvents(setup, runner, setup.additions().builtinRuns()));
  // The user's settings serve every project, so what another project's policies need stays registered.
  const kept = scope === "user" ? ours.flatMap(({ event }) => (event === "WorktreeCreate" ? [] : [event])) : [];
  const flagged = lacksShell && world.platform === "win32" && scope === "user" ? "cold" : asked;
  const entries = entriesFor(world, scope, [...kept, ...wanted.keys()], flagged, {
    address: asked === "http" ? await residentAddress(world) : undefined,
    version: clientVersion(world),
  });
  writeLauncher(world);
  const result = setEntries(world, path, entries, scope, extras);
  if (scope === "local") ensureIgnored(world, dirname(path), "settings.local.json");
  if (asked === "cold") await stopServer(world);
  const fallback = lacksShell
    ? "There is no bash with /dev/tcp here, so each call starts a process of its own."
    : undefined;
  return {
    path,
    ...result,
    events: Object.keys(entries),
    mode: lacksShell ? "cold" : asked,
    resident: asked === "http",
    fallback,
  };
}

/** Another registration's next call starts it again, unless that is an HTTP hook. */
export async function releaseServer(config: Config): Promise<void> {
  if (!findInstallations(config.world, settingsRoot(config)).some(({ entries }) => modeOf(entries) === "http"))
    await stopServer(config.world);
}

export async function unregister(
  config: Config,
  scope: InstallScope,
): Promise<Pick<Registration, "path" | "changed" | "backup">> {
  const { world } = config;
  const path = settingsPathFor(config, scope);
  const result = setEntries(world, path, {}, scope);
  if (result.changed) await releaseServer(config);
  return { path, ...result };
}
