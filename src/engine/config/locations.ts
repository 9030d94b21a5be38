import { ancestors, join, portable, resolve } from "../../system/paths.js";
import type { World } from "../../services/world.js";

export const SCOPES = ["project", "local", "global"] as const;

export type ScopeName = (typeof SCOPES)[number];

export interface Roots {
  /** Where the conversation started. */
  start: string;
  /** The nearest folder with a `.policy`. */
  config: string | undefined;
  /** The git work tree, or failing that the config's root or the start. */
  project: string;
}

export function findRoots(world: World, folder: string): Roots {
  const { files, home, dataDir } = world;
  const start = files.real(resolve("/", portable(folder, world.platform)));
  const config = ancestors(start).find((root) => {
    const path = join(root, ".policy");
    return (
      root !== home && files.info(path) && files.info(path)?.kind !== "file" && files.real(path) !== files.real(dataDir)
    );
  });
  const workTree = world.git(start)?.root;
  return { start, config, project: workTree && workTree !== home ? workTree : (config ?? start) };
}

export function configPath(world: World, scope: ScopeName, root: string): string {
  if (scope === "global") return join(world.dataDir, "hooks-config.json");
  return join(root, scope === "project" ? ".policy/hooks-config.json" : ".policy/hooks-config.local.json");
}
