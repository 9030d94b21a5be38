/** Git's subcommands that throw away uncommitted work or history. */
import { isWithin, join, resolve } from "../../system/paths.js";
import { isThrowaway } from "../elsewhere.js";
import { type DiscardedState, type EffectOf, isKnown, type Target, UNKNOWN } from "../model.js";
import { inList } from "../options.js";
import { locate } from "../targets.js";
import { literal, type Value } from "../values.js";
import type { Git, Subcommand } from "./context.js";

const TRACKED: DiscardedState[] = ["modified", "staged"];

/** Git matches a pathspec's wildcards itself, and its `*` crosses folders. */
function pathspec({ call, folder }: Git, word: Value): Target {
  const glob = word.glob ?? (/[*?]/.test(word.text) ? word.text.replace(/(^|\/)\*(?=[^*/]*$)/, "$1**/*") : undefined);
  return locate(call.trace, folder, { ...word, glob }, false);
}

/** On another machine, git cannot be asked what is at stake. */
function loseThere({ call, scope, folder }: Git, what: string): void {
  if (scope.remote === "ssh" && !isThrowaway(folder))
    call.lose(`would ${what} on another machine, where nothing is saved`);
}

/** With no pathspecs, the whole work tree is discarded. */
function discard(git: Git, kinds: DiscardedState[], words?: readonly Value[], source?: string): void {
  const states = kinds.filter((kind) => !git.state.saved.has(kind));
  if (states.length === 0 || words?.length === 0) return;
  if (git.scope.remote)
    return loseThere(git, git.verb === "clean" ? "delete the files that git lacks" : "discard uncommitted work");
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

const FORGETTING = { stash: "drop stashed work", branch: "force-delete a branch", history: "rewrite or prune history" };

function forget(git: Git, what: EffectOf<"forget">["what"], names: string[] = []): void {
  if (git.scope.remote) loseThere(git, FORGETTING[what]);
  else git.call.emit({ kind: "forget", what, folder: git.folder, names });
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

/** An expiry date that leaves no time to notice a mistake. Git's own are two weeks and more. */
const isSoon = (date = ""): boolean =>
  /^(?:now|all|0|yesterday|\d+[. ](?:second|minute|hour)s?\b.*|[01][. ]days?\b.*)$/i.test(date);

const expiresSoon = (setting: string): boolean => isSoon(/^gc\.(?:prune|reflog)Expire\w*=(.*)/i.exec(setting)?.[1]);

/** Git collects its garbage by itself, so a setting that lasts does as much as the command. */
export function noteExpiry(git: Git, key = "", value = ""): void {
  if (expiresSoon(`${key}=${value}`)) forget(git, "history");
}

function collectGarbage(git: Git): void {
  const options = git.call.options({}, git.args);
  if (options.has("--no-prune")) return;
  const dates = options.given
    .filter(({ name }) => "--prune".startsWith(name) || inList("--unpack-unreachable --cruft-expiration", name))
    .map(({ value }) => value?.text);
  if (dates.some(isSoon) || git.settings.some(expiresSoon)) forget(git, "history");
}

function deleteRef(git: Git, ref: string): void {
  if (ref === "refs/stash") forget(git, "stash");
  else if (ref.startsWith("refs/heads/")) forget(git, "branch", [ref.slice("refs/heads/".length)]);
}

function updateRef(git: Git): void {
  const options = git.call.options({ valued: "-m" }, git.args);
  if (options.has("-d")) deleteRef(git, options.words[0] ?? "");
  if (!options.has("--stdin")) return;
  for (const [, ref = ""] of git.call.stdin.text.matchAll(/^delete (\S+)/gm)) deleteRef(git, ref);
  // The usual source of such lines is `for-each-ref --format='delete %(refname)' <folder>`.
  const listing = git.call.trace.commands.at(-2)?.args ?? [];
  if (!listing.some((arg) => arg.includes("delete %(refname)"))) return;
  for (const folder of listing) deleteRef(git, join(folder, UNKNOWN));
}

function rewrite(git: Git): void {
  const options = git.call.options({}, git.args);
  git.call.command.inert ||= options.dryRun || options.has("-n --analyze");
  if (git.verb !== "reflog" || inList("expire delete drop", options.words[0] ?? "show")) forget(git, "history");
}

export const discarding: Record<string, Subcommand> = {
  reset(git) {
    const options = git.call.options({}, git.args);
    if (options.abbreviates("--hard", "--h")) discard(git, TRACKED, undefined, options.words[0]);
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
  "reflog prune filter-branch filter-repo": rewrite,
  "gc repack maintenance": collectGarbage,
  "update-ref": updateRef,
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
