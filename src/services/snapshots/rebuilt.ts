/** Dependency and build folders, which no snapshot holds. They are known by what is in them, or by a name that only tools use. */

import { basename, dirname, isBelow, join } from "../../system/paths.js";
import type { World } from "../world.js";

export const ALWAYS_REBUILT =
  /^(?:node_modules|bower_components|site-packages|__pycache__|\.venv|\.tox|\.(?:pytest|mypy|ruff)_cache|\.(?:next|nuxt|turbo|svelte-kit|parcel-cache|gradle|terraform|dart_tool|nyc_output)|.*\.egg-info|.*\.py[co]|.*\.tsbuildinfo|\.DS_Store)$/;

/** People keep their own work under these names too. */
const OUTPUT_NAME =
  /^(?:dist|build|_build|\.build|out|target|coverage|vendor|venv|deps|obj|Pods|DerivedData|\.cache|\.output)$/;
const RARELY_SOURCE = /^(?:dist|coverage|_build|DerivedData|\..*)$/;

/** What conda, Cargo and other caches, CMake, Meson, Maven and NuGet leave in a folder that is theirs. */
const MARKS = new Set([
  "conda-meta",
  "CACHEDIR.TAG",
  "CMakeCache.txt",
  "meson-private",
  "maven-status",
  "project.assets.json",
]);
/** The same, for Go, Composer, Bundler and CocoaPods. Only with the name do these say enough. */
const MARKS_BY_NAME = /^(?:vendor\/(?:modules\.txt|autoload\.php)|bundle\/ruby|Pods\/Manifest\.lock)$/;
/** A virtualenv can share its folder with source, as after `python -m venv .`. */
const IN_VIRTUALENV = /^(?:bin|lib|lib64|include|share|etc|Scripts|Lib|Include)$/;
const BUILDS =
  /^(?:package\.json|Makefile|CMakeLists\.txt|setup\.py|pyproject\.toml|pom\.xml|build\.gradle.*|Cargo\.toml|mix\.exs|.*\.csproj)$/;

export interface Evidence {
  hasTracked(folder: string): boolean;
  /** Whether git ignores all that is in it. Undefined outside git. */
  isIgnored(folder: string): boolean | undefined;
  /** Whether a name that is likely, but not sure, to mean output is enough. */
  guesses: boolean;
}

function isRebuilt({ files }: World, path: string, { hasTracked, isIgnored, guesses }: Evidence): boolean {
  const name = basename(path);
  if (ALWAYS_REBUILT.test(name)) return true;
  if (files.info(path)?.kind !== "folder") return false;
  const isMarked =
    (IN_VIRTUALENV.test(name) && files.info(join(dirname(path), "pyvenv.cfg")) !== undefined) ||
    files.list(path).some((entry) => MARKS.has(entry) || MARKS_BY_NAME.test(`${name}/${entry}`));
  if ((!isMarked && !OUTPUT_NAME.test(name)) || hasTracked(path)) return false;
  if (isMarked || (guesses && RARELY_SOURCE.test(name))) return true;
  return isIgnored(path) ?? (guesses && files.list(dirname(path)).some((entry) => BUILDS.test(entry)));
}

/** Returns a function that gives the dependency or build folder which a path is or lies in. */
export function rebuiltFinder(world: World, root: string, evidence: Evidence): (path: string) => string | undefined {
  const known = new Map<string, string | undefined>();
  return function find(path: string): string | undefined {
    if (!isBelow(path, root)) return undefined;
    if (!known.has(path)) known.set(path, find(dirname(path)) ?? (isRebuilt(world, path, evidence) ? path : undefined));
    return known.get(path);
  };
}

/** Whether a name in the path, which starts below the project, hints at build output. */
export const mayBeOutput = (relativePath: string): boolean =>
  relativePath.split("/").some((name) => OUTPUT_NAME.test(name));
