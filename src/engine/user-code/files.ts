import type { Config } from "../config/config.js";
import type { ScopeName } from "../config/locations.js";
import { join, resolveUserPath } from "../../system/paths.js";

export interface CustomFile {
  path: string;
  scope: ScopeName;
}

export const POLICY_FILE = /^(?![._])(?!.*\.(?:test|spec|d)\.\w+$).*\.[cm]?[jt]s$/i;

/** The files of users' code, in the order in which they run. */
export function findCustomFiles({ world, scopes }: Config): CustomFile[] {
  const found = new Map<string, CustomFile>();
  for (const { scope, root, values } of scopes) {
    const folder = scope === "global" ? join(world.dataDir, "policies") : join(root, ".policy/policies");
    const inFolder = scope === "local" ? [] : world.files.list(folder).filter((name) => POLICY_FILE.test(name));
    const named = values.customPoliciesPath ? [resolveUserPath(values.customPoliciesPath, root, world.home)] : [];
    for (const path of [...named, ...inFolder.map((name) => join(folder, name))]) {
      const real = world.files.real(path);
      // A file that the global scope names too needs no trust.
      if (!found.has(real) || scope === "global") found.set(real, { path: real, scope });
    }
  }
  return [...found.values()];
}
