/** The paths that a call's effects put at risk, before git is asked what it can give back. */
import { EDIT_TOOLS } from "../../effects/file-tool-calls.js";
import {
  type Command,
  type DiscardedState,
  type Effect,
  type EffectOf,
  isKnown,
  type Target,
  UNKNOWN,
} from "../../effects/model.js";
import { globMatcher } from "../../system/globs.js";
import { ancestors, dirname, isAbsolute, join, relativeTo, resolve } from "../../system/paths.js";
import type { World } from "../world.js";
import { ALWAYS_REBUILT } from "./rebuilt.js";

export interface Options {
  maxBytes: number;
  /** The conversation that makes the call, whose own scratch files go without a word. */
  session?: string;
  /** The root of the guarded tree that a path lies in. */
  rootOf(path: string, byGit: boolean): string | undefined;
}

/** What one effect puts at risk. */
export interface Risk {
  root: string;
  paths: string[];
  matches?: (path: string) => boolean;
  states: DiscardedState[];
  /** The files vanish, unchanged ones too. */
  deletes: boolean;
  /** The commit that git will check out, whose files replace untracked ones. */
  source?: string;
  treeWide?: Command;
  /** The states in which a file's loss is ordinary work, and is saved without a word. */
  quiet?: DiscardedState[];
}

const ALL_STATES: DiscardedState[] = ["modified", "staged", "untracked", "ignored"];

const MOST_MEMBERS = 20_000;

/** The files that unpacking would write over. If the archive cannot be listed yet, any in the folder may be. */
function overwrittenBy({ archive, format, folder, strip }: EffectOf<"unpack">, world: World): string[] {
  const listing =
    archive && world.files.info(archive)?.kind === "file"
      ? world.exec(format === "zip" ? "unzip" : "tar", [format === "zip" ? "-Z1" : "-tf", archive], { timeoutMs: 3000 })
      : undefined;
  if (listing?.outcome !== "ok") return [folder];
  return listing.stdout
    .split("\n", MOST_MEMBERS)
    .map((name) => resolve(folder, `./${name.split("/").slice(strip).join("/")}`))
    .filter((path) => (world.files.info(path)?.kind ?? "folder") !== "folder");
}

/** A glob with one wildcard level is listed, so that git need not look at the whole folder. */
function pathsOf({ path, glob }: Target, { files }: World): Pick<Risk, "paths" | "matches"> {
  if (!isKnown(path)) return { paths: [path.slice(0, path.lastIndexOf("/", path.indexOf(UNKNOWN)))] };
  if (glob === undefined) return { paths: [path] };
  const folder =
    /[*?[]/.test(path) && !files.info(path) ? path.slice(0, path.lastIndexOf("/", path.search(/[*?[]/))) : path;
  const matches = globMatcher(glob, { dot: glob.includes("**") });
  if (glob.slice(glob.search(/(?<!\\)[*?[]/)).includes("/") || glob.includes("**"))
    return { paths: [folder], matches: (file) => ancestors(file).some(matches) };
  return {
    paths: files
      .list(folder)
      .map((name) => join(folder, name))
      .filter(matches),
  };
}

function risksOf(effect: Effect, world: World, { rootOf }: Options): Risk[] {
  const risk = (target: Target, rest: Omit<Risk, "root" | "paths">): Risk[] => {
    const { paths, matches } = pathsOf(target, world);
    const root = paths[0] && isAbsolute(paths[0]) ? rootOf(paths[0], effect.kind === "discard") : undefined;
    // An unknown name directly in the root could be anything; saving the whole project for it would be noise.
    if (!root || (!isKnown(target.path) && paths[0] === root && effect.kind !== "discard")) return [];
    const present = paths.filter(
      (path) =>
        // A deleted file may still have a staged version.
        (effect.kind === "discard" || world.files.info(path)) &&
        !relativeTo(root, path)
          .split("/")
          .some((name) => ALWAYS_REBUILT.test(name) || name === ".git"),
    );
    return present.length > 0 ? [{ root, paths: present, matches, ...rest }] : [];
  };
  if (effect.kind === "discard") {
    const { folder, paths, states, source, command } = effect;
    return (paths ?? [{ path: folder, named: folder }]).flatMap((target) =>
      risk(target, { states, deletes: false, source, treeWide: paths ? undefined : command }),
    );
  }
  if (effect.kind === "delete") {
    return effect.extent === "file" && world.files.info(effect.path)?.kind === "folder"
      ? []
      : risk(effect, { states: ALL_STATES, deletes: true });
  }
  if (effect.kind === "unpack") {
    return (isKnown(effect.folder) ? overwrittenBy(effect, world) : []).flatMap((path) =>
      risk(
        { path, named: path },
        { states: ALL_STATES, deletes: false, quiet: path === effect.folder ? ALL_STATES : [] },
      ),
    );
  }
  if (effect.kind !== "write" || effect.mode === "append" || !isKnown(effect.path)) return [];
  // `find -exec sed -i` reaches files that no word names.
  if (effect.glob && (effect.mode !== "edit" || !effect.glob.includes("**"))) return [];
  // Output is redirected over logs all day.
  if (effect.mode === "overwrite" && /\.(?:log|out|tmp|pid)$/.test(effect.path)) return [];
  const isEdit =
    effect.mode === "edit" || EDIT_TOOLS.includes(effect.command.program) || effect.command.program === "sort";
  return risk(effect, {
    states: ALL_STATES,
    deletes: false,
    quiet: isEdit ? ALL_STATES : effect.mode === "overwrite" ? ["ignored"] : [],
  });
}

/** Plain paths of one kind share one question to git. */
export function mergedRisks(effects: readonly Effect[], world: World, options: Options): Risk[] {
  const merged = new Map<string, Risk>();
  for (const [index, risk] of effects.flatMap((effect) => risksOf(effect, world, options)).entries()) {
    const repoRoot = world.git(risk.deletes ? dirname(risk.paths[0]!) : risk.paths[0]!)?.root;
    const key =
      risk.matches || risk.treeWide
        ? String(index)
        : JSON.stringify([risk.root, repoRoot, risk.states, risk.deletes, risk.source, risk.quiet]);
    if (merged.has(key)) merged.get(key)?.paths.push(...risk.paths);
    else merged.set(key, risk);
  }
  return [...merged.values()];
}
