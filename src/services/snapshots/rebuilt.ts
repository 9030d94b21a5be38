/** Dependency and build folders, which no snapshot holds. */

import { basename, dirname, isBelow, relativeTo } from "../../system/paths.js";
import type { World } from "../world.js";

export const ALWAYS_REBUILT =
  /^(?:node_modules|bower_components|__pycache__|\.venv|\.tox|\.(?:pytest|mypy|ruff)_cache|\.(?:next|nuxt|turbo|svelte-kit|parcel-cache|gradle|terraform|dart_tool|nyc_output)|.*\.egg-info|.*\.py[co]|.*\.tsbuildinfo|\.DS_Store)$/;

/** These hold build output, unless git tracks files in them. */
const USUALLY_REBUILT =
  /^(?:dist|build|_build|\.build|out|target|coverage|vendor|venv|deps|obj|Pods|DerivedData|\.cache|\.output)$/;

/** Returns a function that gives the dependency or build folder which a path is or lies in. */
export function rebuiltFinder(
  { files }: World,
  root: string,
  hasTracked: (folder: string) => boolean,
): (path: string) => string | undefined {
  const known = new Map<string, string | undefined>();
  const isRebuilt = (path: string): boolean =>
    ALWAYS_REBUILT.test(basename(path)) ||
    (USUALLY_REBUILT.test(basename(path)) &&
      // Inside `src`, a folder called `build` is more likely new code.
      !/(?:^|\/)(?:src|lib|app)\//.test(relativeTo(root, path)) &&
      files.info(path)?.kind === "folder" &&
      !hasTracked(path));
  return function find(path: string): string | undefined {
    if (!isBelow(path, root)) return undefined;
    if (!known.has(path)) known.set(path, find(dirname(path)) ?? (isRebuilt(path) ? path : undefined));
    return known.get(path);
  };
}
