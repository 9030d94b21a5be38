/** Registers the hooks in one scope's settings, and takes them out. */
import { randomBytes } from "node:crypto";
import { createServer } from "node:net";
import type { Config } from "../../engine/config/config.js";
import { ensureIgnored } from "../../engine/config/edit.js";
import { projectConfigRoot } from "../../engine/config/switches.js";
import { withRunner } from "../../engine/user-code/runner.js";
import type { Setup } from "../../engine/setup.js";
import { wantedRareEvents } from "../../engine/wanted-events.js";
import { readAddress, type ResidentAddress, writeAddress } from "../server/address.js";
import { probe, stopServer } from "../server/client.js";
import { dirname, isWithin } from "../../system/paths.js";
import type { World } from "../../services/world.js";
import { hookEntries, isOurs } from "../../agents/claude-code/entries.js";
import { writeLauncher } from "./launcher.js";
import { type InstallScope, settingsPath } from "../../agents/claude-code/locations.js";
import { entriesFor } from "../../agents/claude-code/registration.js";
import { readSettings, setEntries } from "../../agents/claude-code/settings-file.js";

export interface Registration {
  path: string;
  changed: boolean;
  backup?: string;
  events: string[];
  resident: boolean;
}

/** The folder whose `.claude` the client reads. A config that several repositories share may lie above it. */
export const settingsRoot = ({ roots }: Config): string =>
  roots.config && isWithin(roots.config, roots.project) ? roots.config : roots.project;

export function settingsPathFor(config: Config, scope: InstallScope): string {
  if (scope !== "user") projectConfigRoot(config);
  return settingsPath(config.world, scope, settingsRoot(config));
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

const usesResident = (settings: unknown): boolean =>
  hookEntries(settings).some(({ entry }) => isOurs(entry) && entry.type === "http");

/** With `resident` undefined, the scope keeps its mode. */
export async function register(setup: Setup, scope: InstallScope, resident?: boolean): Promise<Registration> {
  const { world, config } = setup;
  const path = settingsPathFor(config, scope);
  const { settings } = readSettings(world, path);
  const isResident = scope !== "project" && (resident ?? usesResident(settings));
  const wanted = await withRunner(world, (runner) => wantedRareEvents(setup, runner));
  // The user's settings serve every project, so what another project's policies need stays registered.
  const kept =
    scope === "user"
      ? hookEntries(settings).flatMap(({ event, entry }) =>
          isOurs(entry) && event !== "WorktreeCreate" ? [event] : [],
        )
      : [];
  const entries = entriesFor(
    world,
    scope,
    [...kept, ...wanted.keys()],
    isResident ? await residentAddress(world) : undefined,
  );
  writeLauncher(world);
  const result = setEntries(world, path, entries, scope === "project" ? 0o644 : 0o600);
  if (scope === "local") ensureIgnored(world, dirname(path), "settings.local.json");
  return { path, ...result, events: Object.keys(entries), resident: isResident };
}

export async function unregister(
  config: Config,
  scope: InstallScope,
): Promise<Pick<Registration, "path" | "changed" | "backup">> {
  const { world } = config;
  const path = settingsPathFor(config, scope);
  const address = usesResident(readSettings(world, path).settings) ? readAddress(world) : undefined;
  const result = setEntries(world, path, {});
  if (address) await stopServer(address);
  return { path, ...result };
}
