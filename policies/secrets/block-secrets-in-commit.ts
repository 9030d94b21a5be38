import {
  type Context,
  definePolicy,
  deny,
  type EffectOf,
  globMatcher,
  isEnvFile,
  isGlob,
  isKnown,
  isWithin,
  join,
  relativeTo,
  type Repo,
} from "../../src/index.js";
import { SHELL_CALL } from "../support/calls.js";
import { madeUpToken } from "../support/made-up.js";

const DIFF = [
  "-c",
  "core.quotePath=false",
  "diff",
  "--no-color",
  "--no-ext-diff",
  "--no-textconv",
  "--no-prefix",
  "--diff-filter=d",
  "-U0",
];

function addedByFile(diff: string | undefined): [string, string][] {
  return (diff ?? "").split(/^diff --git /m).flatMap((section): [string, string][] => {
    const [, name, hunks = ""] = /^\+\+\+ (.+?)\t?$([^]*)/m.exec(section) ?? [];
    return name
      ? [
          [
            name,
            hunks
              .split("\n")
              .filter((line) => line.startsWith("+"))
              .map((line) => line.slice(1))
              .join("\n"),
          ],
        ]
      : [];
  });
}

/** The text that a commit would add to each file: what is staged, and what the same line writes and stages first. */
function additions({ staging, all }: EffectOf<"commit">, repo: Repo, ctx: Context<unknown>): Map<string, string> {
  const willStage = (path: string): boolean =>
    staging.some((entry) => isWithin(path, entry) || (isGlob(entry) && globMatcher(entry)(path)));
  const added = new Map(addedByFile(repo.query(...DIFF, "--cached")));
  if (!all && staging.length === 0) return added;
  const restaged = (name: string): boolean => all || willStage(join(repo.root, name));
  const againstHead = repo.query(...DIFF, "HEAD");
  // A file that is staged again counts as it is now, not as it was staged.
  if (againstHead !== undefined) for (const name of added.keys()) if (restaged(name)) added.delete(name);
  for (const [name, text] of addedByFile(againstHead)) if (restaged(name)) added.set(name, text);
  const forced = ctx.commands.some(
    ({ program, args }) =>
      program === "git" && args.includes("add") && args.some((arg) => /^(?:-f|--force)$/.test(arg)),
  );
  for (const { path, state } of repo.changes({ ignored: forced })) {
    if ((state === "untracked" || state === "ignored") && willStage(path))
      added.set(relativeTo(repo.root, path), ctx.world.files.read(path) ?? "");
  }
  for (const { path, content } of ctx.effectsOf("write")) {
    const name = relativeTo(repo.root, path);
    if (willStage(path) && repo.query("check-ignore", name) === undefined)
      added.set(name, `${added.get(name) ?? ""}\n${content}`);
  }
  return added;
}

export default definePolicy({
  name: "block-secrets-in-commit",
  category: "Secrets and files",
  description: "Denies a commit that would add a secret or a .env file",
  match: SHELL_CALL,
  examples: {
    fires: [
      {
        title: "git add -A && git commit -m config  # a new file holds a token",
        command: "git add -A && git commit -m config",
        git: { changes: { "config.ts": "untracked" } },
        files: { "config.ts": madeUpToken() },
      },
    ],
    passes: [
      {
        title: "git commit -m docs  # the file with the token is not staged",
        command: "git commit -m docs",
        git: { changes: { "config.ts": "untracked" } },
        files: { "config.ts": madeUpToken() },
      },
    ],
  },
  fn(ctx) {
    for (const commit of ctx.effectsOf("commit")) {
      const repo = commit.verb === "commit" && isKnown(commit.folder) ? ctx.world.git(commit.folder) : undefined;
      for (const [name, text] of repo ? additions(commit, repo, ctx) : []) {
        const kind =
          ctx.findSecrets(text)[0]?.kind ?? (isEnvFile(name) && !name.endsWith(".envrc") ? "a .env file" : undefined);
        if (kind)
          return deny(
            `${ctx.cite(commit.command)} would commit a secret (${kind}) in ${name}. Unstage it with \`git restore --staged\`, and read the value from the environment.`,
          );
      }
    }
  },
});
