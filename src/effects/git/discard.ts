/** Git's subcommands that throw away uncommitted work or history. */
import { isWithin, join, resolve } from "../../system/paths.js";
import { type DiscardedState, type EffectOf, isKnown, type Target, UNKNOWN } from "../model.js";
import { inList } from "../options.js";
import { locate } from "../targets.js";
import { literal, textsOf, type Value } from "../values.js";
import type { Git, Subcommand } from "./context.js";

const TRACKED: DiscardedState[] = ["modified", "staged"];

/** Git matches a pathspec's wildcards itself, and its `*` crosses folders. */
function pathspec({ call, folder }: Git, word: Value): Target {
  const glob = word.glob ?? (/[*?]/.test(word.text) ? word.text.replace(/(^|\/)\*(?=[^*/]*$)/, "$1**/*") : undefined);
  return locate(call.trace, folder, { ...word, glob }, false);
}

/** With no pathspecs, the whole work tree is discarded. */
function discard(git: Git, kinds: DiscardedState[], words?: readonly Value[], source?: string): void {
  const states = kinds.filter((kind) => !git.state.saved.has(kind));
  if (git.scope.remote || states.length === 0 || words?.length === 0) return;
  const root = git.repo?.root ?? git.folder;
  const paths = words?.filter(({ text }) => !/^:[!^(]/.test(text)).map((word) => pathspec(git, word));
  const wholeTree =
    !paths?.length ||
    words?.some(({ text }) => /^:\/\.?$/.test(text)) ||
    paths.some(({ path }) => isKnown(path) && path === root);
  if (wholeTree) git.call.emit({ kind: "discard", folder: root, states, source });
  else if (words?.some(({ text }) => /^(?:\.\/?|(?:\.\/)?\*)$/.test(text)))
    git.call.emit({ kind: "discard", folder: git.folder, states, source });
  else git.call.emit({ kind: "discard", folder: git.folder, paths, states, source });
}

/** What `merge --abort` and its kin reset. They are the usual way out of a conflict, so the tree counts as named. */
export const discardConflictWork = (git: Git): void => discardAt(git, git.repo?.root ?? git.folder, TRACKED);

function discardAt(git: Git, path: string, states: DiscardedState[]): void {
  if (!git.scope.remote && isKnown(path))
    git.call.emit({ kind: "discard", folder: path, paths: [{ path, named: path }], states });
}

function unstage(git: Git): void {
  if (!git.state.saved.has("staged")) discardAt(git, git.repo?.root ?? git.folder, ["index"]);
}

export function discardInSubmodules(git: Git): void {
  const options = git.call.options({ valued: "--depth -j --jobs --reference" }, git.args);
  const [verb = "", ...named] = options.operands.map(({ text }) => text);
  const root = git.repo?.root;
  if (!root || !inList("update deinit", verb) || !options.has("-f --force")) return;
  const listed = git.call.trace.world.files.read(join(root, ".gitmodules")) ?? "";
  for (const [, name = ""] of listed.matchAll(/^\s*path\s*=\s*(.*\S)/gm)) {
    const path = join(root, name);
    if (named.length === 0 || named.some((word) => isWithin(path, resolve(git.folder, word))))
      discardAt(git, path, verb === "update" ? TRACKED : [...TRACKED, "untracked", "ignored"]);
  }
}

function forget(git: Git, what: EffectOf<"forget">["what"], names: string[] = []): void {
  if (!git.scope.remote) git.call.emit({ kind: "forget", what, folder: git.folder, names });
}

function checkout(git: Git): void {
  const options = git.call.options({ valued: "-b -B -c -C --orphan --create --force-create" }, git.args);
  const { operands, dashes } = options;
  const created = options.value("-b -B -c -C --orphan --create --force-create");
  const [first] = operands;
  const isPath = (word: Value): boolean =>
    /^(?:\.|:\/)|[*?]/.test(word.text) || git.call.trace.world.files.info(pathspec(git, word).path) !== undefined;
  const firstPath = dashes ?? (git.verb === "switch" || created || !first ? operands.length : isPath(first) ? 0 : 1);
  const paths = operands.slice(firstPath);
  if (options.has("-p --patch")) return;
  if (paths.length > 0)
    return discard(git, firstPath > 0 ? TRACKED : ["modified"], paths, firstPath > 0 ? first?.text : undefined);
  if (options.has("-f --force --discard-changes")) discard(git, TRACKED, undefined, first?.text);
  const branch = created?.text ?? (options.has("-t --track") ? first?.text.replace(/^[^/]+\//, "") : first?.text);
  if (created && first?.text.startsWith("origin/") && !options.has("--no-track"))
    git.state.upstreams = { ...git.state.upstreams, [created.text]: first.text.slice("origin/".length) };
  if (branch !== undefined && branch !== "HEAD")
    git.state.branch = branch === "-" || options.has("--detach -d") ? UNKNOWN : branch;
}

function restore(git: Git): void {
  const options = git.call.options({ valued: "-s --source" }, git.args);
  const staged = options.has("-S --staged");
  if (options.has("-p --patch")) return;
  if (staged && !options.has("-W --worktree")) return unstage(git);
  const source = options.value("-s --source")?.text;
  discard(git, staged || source ? TRACKED : ["modified"], options.operands, source);
}

function clean(git: Git): void {
  const options = git.call.options({ valued: "-e --exclude" }, git.args);
  git.call.command.inert ||= options.has("-n -i --interactive") || options.abbreviates("--dry-run", "--d");
  const states: DiscardedState[] = options.has("-X")
    ? ["ignored"]
    : options.has("-x")
      ? ["untracked", "ignored"]
      : ["untracked"];
  if (git.scope.remote === "ssh")
    git.call.lose("would delete the files that git lacks on another machine, where nothing is saved");
  discard(git, states, options.operands.length > 0 ? options.operands : [literal(".")]);
}

function stash(git: Git): void {
  const options = git.call.options({ valued: "-m --message" }, git.args);
  const [verb = "push", ...rest] = options.dashes === 0 ? ["push", ...options.words] : options.words;
  const { saved } = git.state;
  const [entry = "stash@{0}"] = rest;
  if (verb === "apply") git.state.applied = entry;
  if (verb === "clear" || (verb === "drop" && git.state.applied !== entry))
    forget(git, "stash", verb === "drop" ? [entry] : []);
  if (inList("pop apply", verb)) saved.clear();
  if (verb !== "save" && (verb !== "push" || rest.length > 0)) return;
  if (options.has("-p --patch -S --staged")) return;
  saved.add("modified").add("staged");
  if (options.has("-u --include-untracked -a --all")) saved.add("untracked");
  if (options.has("-a --all")) saved.add("ignored");
}

function branch(git: Git): Value | void {
  const options = git.call.options({}, git.args);
  if (options.has("-D") || (options.has("-d --delete") && options.has("-f --force"))) {
    if (!options.has("-r --remotes")) forget(git, "branch", options.words);
  }
  if (options.has("-m -M --move") && options.words.length === 1) git.state.branch = options.words[0];
  if (options.has("--show-current")) return literal(git.branch ?? UNKNOWN);
}

function rewrite(git: Git): void {
  const options = git.call.options({}, git.args);
  git.call.command.inert ||= options.dryRun || options.has("-n --analyze");
  const prunesAtOnce = inList("now all", options.value("--prune")?.text ?? "later");
  const applies =
    git.verb === "gc"
      ? prunesAtOnce
      : git.verb !== "reflog" || inList("expire delete drop", options.words[0] ?? "show");
  if (applies) forget(git, "history");
}

export const discarding: Record<string, Subcommand> = {
  reset(git) {
    const options = git.call.options({}, git.args);
    if (options.abbreviates("--hard", "--ha")) discard(git, TRACKED, undefined, options.words[0]);
    else if (options.has("--merge --keep")) discardConflictWork(git);
    else if (!options.has("--soft -p --patch")) unstage(git);
  },
  "checkout switch": checkout,
  "checkout-index read-tree"(git) {
    const options = git.call.options({}, git.args);
    if ((options.has("-f --force") && options.has("-a --all")) || (options.has("--reset") && options.has("-u")))
      discard(git, TRACKED);
  },
  restore,
  clean,
  rm(git) {
    const options = git.call.options({}, git.args);
    if (options.has("-f --force") && !options.has("--cached -n --dry-run")) discard(git, TRACKED, options.operands);
  },
  stash,
  branch,
  "reflog gc prune filter-branch filter-repo": rewrite,
  "update-ref"(git) {
    const [flag, ref = ""] = textsOf(git.args);
    if (flag === "-d" && ref === "refs/stash") forget(git, "stash");
    if (flag === "-d" && ref.startsWith("refs/heads/")) forget(git, "branch", [ref.slice("refs/heads/".length)]);
  },
  worktree(git) {
    const options = git.call.options({}, git.args);
    const [verb, path] = options.operands;
    if (verb?.text !== "remove" || !path) return;
    // Unforced, git refuses a tree with changes, but takes the ignored files along.
    discardAt(
      git,
      pathspec(git, path).path,
      options.has("-f --force") ? [...TRACKED, "untracked", "ignored"] : ["ignored"],
    );
  },
};
