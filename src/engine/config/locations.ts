import { ancestors, join, portable, resolve } from "../../system/paths.js";
import type { World } from "../../services/world.js";
import { isTrusted } from "./trust.js";

export const SCOPES = ["project", "local", "global"] as const;

export type ScopeName = (typeof SCOPES)[number];

export interface Roots {
  /** Where the conversation started. */
  start: string;
  /** The nearest folder with a `.policy`. */
  config: string | undefined;
  /** The nearest one that is trusted, so that a clone cannot hide the config of a folder above it. */
  trustedConfig: string | undefined;
  /** The git work tree, or failing that the trusted config's root or the start. */
  project: string;
  /** Whether the project itself is trusted. */
  isTrusted: boolean;
}

/** `trust` vouches for the project, as `--trust` does. */
export function findRoots(world: World, folder: string, trust = false): Roots {
  const { files, home, dataDir } = world;
  const start = files.real(resolve("/", portable(folder, world.platform)));
  const configured = ancestors(start).filter((root) => {
    const path = join(root, ".policy");
    return (
      root !== home && files.info(path) && files.info(path)?.kind !== "file" && files.real(path) !== files.real(dataDir)
    );
  });
  const [config] = configured;
  const trustedConfig = trust ? config : configured.find((root) => isTrusted(world, root));
  const workTree = world.git(start)?.root;
  const project = workTree && workTree !== home ? workTree : (trustedConfig ?? start);
  const isOwn = config ? config === trustedConfig : trust || isTrusted(world, project);
  return { start, config, trustedConfig, project, isTrusted: isOwn };
}

export function configPath(world: World, scope: ScopeName, root: string): string {
  if (scope === "global") return join(world.dataDir, "hooks-config.json");
  return join(root, scope === "project" ? ".policy/hooks-config.json" : ".policy/hooks-config.local.json");
}
