import { ask, type Context, definePolicy, type Effect, type EffectOf, isKnown } from "../../src/index.js";
import { BEFORE_SHELL } from "../support/calls.js";
import { isApplied, isSquashMerged } from "../support/kept-work.js";
import { shown } from "../support/paths.js";
import { isInNewRepository, isThrowaway } from "../support/places.js";

/** The files from which git brings back commits, stashes and branches, in a bare repository too. */
const RECOVERY_DATA =
  /\.git\/(?:(?:modules|worktrees)\/[^/]+\/)?(?:(?:logs|objects|refs|reftable|lfs|lost-found)(?:\/|$)|(?:packed-refs|worktrees)$)/;
/** What a crash leaves behind there, and what git fetches or computes again. */
const REPLACEABLE =
  /\.(?:lock|keep)$|\/(?:\.?tmp[^/]*|\.DS_Store)$|\/(?:refs\/remotes|objects\/info|lfs\/(?:tmp|cache))(?:\/|$)/;

/** The part of git's recovery data that an effect deletes, moves or writes over. */
function recoveryDataIn(effect: Effect, ctx: Context<unknown>): string | undefined {
  if (effect.kind !== "delete" && effect.kind !== "move" && effect.kind !== "write") return undefined;
  if (effect.kind === "write" && effect.mode === "append") return undefined;
  const path = effect.glob ?? effect.path;
  if (!RECOVERY_DATA.test(path) || REPLACEABLE.test(path)) return undefined;
  return isThrowaway(effect.path, ctx) || isInNewRepository(effect.path, ctx) ? undefined : effect.path;
}

function lossOf({ what, folder, names }: EffectOf<"forget">, ctx: Context<unknown>): string | undefined {
  if (isKnown(folder) && isThrowaway(folder, ctx)) return undefined;
  const repo = isKnown(folder) ? ctx.world.git(folder) : undefined;
  // Another stash command on the line would change which entry the name means.
  const isAlone =
    ctx.commands.filter(
      ({ program, args }) =>
        program === "git" && args.includes("stash") && !args.some((arg) => /^(?:list|show)$/.test(arg)),
    ).length === 1;
  if (what === "stash" && repo && names[0] && isAlone && isApplied(repo, names[0], ctx.world)) return undefined;
  if (what === "stash")
    return "would drop stashed work for good. `git stash pop` drops a stash only once it is applied.";
  if (what === "history")
    return "would rewrite or prune history, and with it git's means of recovery. Leave that to the user.";
  const instead = "`git branch -d` deletes only what is merged.";
  if (!isKnown(folder) || names.length > 50 || !names.every(isKnown))
    return `would force-delete branches that cannot be checked beforehand. ${instead}`;
  // Branches that are deleted together do not keep each other's commits.
  const elsewhere = [...names.map((name) => `--exclude=${name}`), "--branches", "--remotes", "--tags"];
  const lost = names.find(
    (name) =>
      repo?.query("rev-list", "-n", "1", `refs/heads/${name}`, "--not", ...elsewhere, "--") &&
      !isSquashMerged(repo, name, names),
  );
  return lost && `would delete ${lost}, whose commits are on no other branch, tag or remote. ${instead}`;
}

export default definePolicy({
  name: "protect-git-history",
  category: "Git",
  description:
    "Asks before dropping stashes, force-deleting unmerged branches, expiring the reflog, pruning or filtering history",
  defaultOn: true,
  match: BEFORE_SHELL,
  examples: {
    fires: [
      "git stash clear",
      "git reflog expire --expire=now --all",
      "rm -rf .git/logs",
      "git filter-repo --path secrets --invert-paths",
      {
        title: "git branch -D spike  # commits found nowhere else",
        command: "git branch -D spike",
        git: { answers: { "rev-list": "0a1b2c3" } },
      },
    ],
    passes: [
      "git stash pop",
      "git gc",
      { title: "git branch -D merged-work  # all its commits are on main", command: "git branch -D merged-work" },
    ],
  },
  fn(ctx) {
    for (const effect of ctx.effectsOf("forget")) {
      const loss = lossOf(effect, ctx);
      if (loss) return ask(`${ctx.cite(effect.command)} ${loss}`);
    }
    for (const effect of ctx.effects) {
      const path = recoveryDataIn(effect, ctx);
      if (path)
        return ask(
          `${ctx.cite(effect.command)} would take away ${shown(path, ctx)}, which git needs to bring back commits and stashes. Leave that to the user.`,
        );
    }
  },
});
