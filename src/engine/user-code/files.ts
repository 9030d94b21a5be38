import type { Config } from "../config/config.js";
import type { ScopeName } from "../config/locations.js";
import type { ScopeConfig } from "../config/read.js";
import type { World } from "../../services/world.js";
import { join, resolveUserPath } from "../../system/paths.js";

export interface CustomFile {
  path: string;
  scope: ScopeName;
}

export const POLICY_FILE = /^(?![._])(?!.*\.(?:test|spec|d)\.\w+$).*\.[cm]?[jt]s$/i;

/** The files of code that one scope has or names. */
export function codeFilesOf(world: World, { scope, root, values }: ScopeConfig): string[] {
  const folder = scope === "global" ? join(world.dataDir, "policies") : join(root, ".policy/policies");
  const inFolder = scope === "local" ? [] : world.files.list(folder).filter((name) => POLICY_FILE.test(name));
  const named = values.customPoliciesPath ? [resolveUserPath(values.customPoliciesPath, root, world.home)] : [];
  return [...named, ...inFolder.map((name) => join(folder, name))].map((path) => world.files.real(path));
}

/** The files of users' code, in the order in which they run. */
export function findCustomFiles({ world, scopes }: Config): CustomFile[] {
  const found = new Map<string, CustomFile>();
  for (const file of scopes)
    for (const path of codeFilesOf(world, file))
      if (!found.has(path) || file.scope === "global") found.set(path, { path, scope: file.scope });
  return [...found.values()];
}
