/** The acts that follow from a call's effects on files and on git. */
import type { Files } from "../../system/file-view.js";
import { basename } from "../../system/paths.js";
import type { Effect, EffectOf } from "../model.js";
import type { ActDetail, ActKind } from "./model.js";
import { locate } from "./stages.js";

/** How each manifest lists a dependency. The group is its name. */
const DEPENDENCY_LINES: readonly [RegExp, RegExp][] = [
  [/^(?:package|composer)\.json$/, /"(?!version"|node")([@\w./-]+)": *"(?:[~^>=]*\d|\*"|latest"|workspace:)/g],
  [/^requirements.*\.txt$/, /^([a-z][\w.-]+)/gim],
  [
    /^(?:Cargo|pyproject)\.toml$/,
    /^\s*"?(?!version|edition|rust-|resolver|requires-|python)([\w-]+)(?: = (?:"[~^>=]*\d|\{ *version)|[>=~]=\d)/gm,
  ],
  [/^go\.mod$/, /(\S+\/\S+) v\d/g],
  [/^Gemfile$/, /^\s*gem ["']([\w-]+)/gm],
];

function dependenciesAdded({ path, content }: EffectOf<"write">, files: Files): ActDetail[] {
  const [, pattern] = DEPENDENCY_LINES.find(([name]) => name.test(basename(path))) ?? [];
  if (!pattern) return [];
  const namesIn = (text: string): string[] =>
    [...text.slice(0, 100_000).matchAll(pattern)].map(([, name = ""]) => name);
  const known = new Set(namesIn(files.read(path) ?? ""));
  const targets = namesIn(content).filter((name) => !known.has(name));
  return targets.length > 0 ? [{ kind: "add-dependency", targets }] : [];
}

function actsOfPush({ refs, remote = "origin" }: EffectOf<"push">): ActDetail[] {
  const acts = refs.flatMap(({ branch, force, leased }): ActDetail[] => {
    const kinds: ActKind[] = force ? ["push", "force-push"] : leased ? ["push", "rewrite"] : ["push"];
    return kinds.map((kind) => ({ kind, targets: [branch] }));
  });
  // These hosts deploy whatever they are sent, and a branch of such a name is there to be deployed.
  const located = locate(remote.includes("/") ? undefined : remote, "the remote");
  const branch = refs.find((ref) => /^(?:prod|production)$/.test(ref.branch))?.branch;
  if (!/heroku|dokku/.test(remote) && located?.stage !== "production" && !branch) return acts;
  const evidence = branch ? `the branch is ${branch}` : `the remote is ${remote}`;
  return [...acts, { kind: "deploy", stage: "production", evidence, ...located }];
}

function actsOfCommit({ verb, amend, branch }: EffectOf<"commit">): ActDetail[] {
  const kinds: ActKind[] = verb === "merge" || verb === "rebase" ? [verb] : amend ? ["commit", "amend"] : ["commit"];
  return kinds.map((kind) => ({ kind, targets: branch ? [branch] : [] }));
}

export function actsOfEffect(effect: Effect, files: Files): ActDetail[] {
  const onPaths = (kinds: ActKind[], ...targets: string[]): ActDetail[] => kinds.map((kind) => ({ kind, targets }));
  switch (effect.kind) {
    case "write":
      return [
        ...onPaths(["change", files.info(effect.path) || effect.mode === "edit" ? "modify" : "create"], effect.path),
        ...dependenciesAdded(effect, files),
      ];
    case "delete":
      return onPaths(["change", "delete"], effect.glob ?? effect.path);
    case "move":
      return onPaths(["change"], effect.path, effect.to);
    case "discard": {
      if (effect.states.includes("index")) return [];
      const paths = effect.paths?.map(({ path }) => path) ?? [effect.folder];
      return onPaths(effect.states.includes("untracked") ? ["discard", "delete"] : ["discard"], ...paths);
    }
    case "push":
      return actsOfPush(effect);
    case "commit":
      return actsOfCommit(effect);
    case "skip-hooks":
      return [{ kind: "skip-hooks" }];
    default:
      return [];
  }
}
