/** Git's subcommands that record and publish work. */
import { type PushedRef, UNKNOWN } from "../model.js";
import { inList, type Options } from "../options.js";
import { absolute } from "../targets.js";
import { literal } from "../values.js";
import type { Git, Subcommand } from "./context.js";
import { discardConflictWork, noteExpiry } from "./discard.js";

/** Variables that switch off hook managers, with the values that do so. */
const SKIPPING_VARIABLES: Record<string, RegExp> = {
  HUSKY: /^0$/,
  HUSKY_SKIP_HOOKS: /^(?:1|true)$/,
  LEFTHOOK: /^(?:0|false)$/,
  LEFTHOOK_EXCLUDE: /./,
  SKIP: /./,
  SKIP_SIMPLE_GIT_HOOKS: /^1$/,
  OVERCOMMIT_DISABLE: /^1$/,
  GIT_CONFIG_KEY_0: /^core\.hookspath$/i,
  GIT_CONFIG_PARAMETERS: /core\.hookspath/i,
};

function reportSkippedHooks({ call, scope, settings }: Git, options: Options, shortFlag = false): void {
  const flag = (shortFlag && options.has("-n")) || options.abbreviates("--no-verify", "--no-veri");
  const setting = settings.find((entry) => /^core\.hookspath=(?!\.?[\w.-]*(?:hooks|husky))/i.test(entry));
  const name = Object.keys(SKIPPING_VARIABLES).find((key) => SKIPPING_VARIABLES[key]?.test(scope.get(key)?.text ?? ""));
  const how = flag ? "--no-verify" : setting ? "core.hooksPath" : name;
  if (how) call.emit({ kind: "skip-hooks", how });
}

/** Where git's config sends a branch that is pushed with no destination. With no `named` branch, it is a bare push. */
function destinationOf(git: Git, remote: string | undefined, named?: string): string {
  const branch = named ?? git.branch ?? UNKNOWN;
  if (branch === UNKNOWN) return branch;
  const stored =
    git.query("config", "--get-regexp", String.raw`^(push\.default|branch\..*\.merge|remote\..*\.push)$`) ?? "";
  const lines = [...stored.split("\n"), ...git.settings.map((setting) => setting.replace("=", " "))];
  const values = (key: string): string[] =>
    lines.flatMap((line) =>
      line.startsWith(`${key} `) ? line.slice(key.length + 1).replace(/refs\/heads\//g, "") : [],
    );
  const mapped = values(`remote.${remote ?? "origin"}.push`)
    .map((refspec) => refspec.replace("+", "").split(":"))
    .find(([from]) => !named || from === branch);
  if (mapped?.[1] && mapped[1] !== "*") return mapped[1];
  const mode = values("push.default").at(-1) ?? "simple";
  if (mode === "matching" && !named) return "*";
  const upstream = git.state.upstreams?.[branch] ?? values(`branch.${branch}.merge`).at(-1);
  return upstream && inList("upstream tracking", mode) ? upstream : branch;
}

function push(git: Git): void {
  const { call } = git;
  const options = call.options({ valued: "-o --push-option --repo --receive-pack --exec" }, git.args);
  call.command.inert ||= options.has("-n -h") || options.abbreviates("--dry-run", "--dr");
  if (call.command.inert) return;
  reportSkippedHooks(git, options);
  const force = options.has("-f --force --mirror");
  const deletes = options.has("-d") || options.abbreviates("--delete", "--de");
  const refspecs = options.words
    .slice(options.has("--repo") ? 0 : 1)
    .filter((word, at, all) => word !== "tag" && all[at - 1] !== "tag");
  const refs = refspecs.flatMap((refspec): PushedRef[] => {
    const [source = "", destination = source] = refspec.replace(/^\+/, "").split(":");
    const name = /^(?:HEAD|@)$/.test(destination)
      ? (git.branch ?? UNKNOWN)
      : !refspec.includes(":") && !deletes && /^[\w./-]+$/.test(destination)
        ? destinationOf(git, options.words[0], destination.replace(/^(?:refs\/)?heads\//, ""))
        : destination.replace(/^(?:refs\/)?heads\//, "") || "*";
    return [
      {
        branch: name,
        force: force || refspec.startsWith("+"),
        deletes: deletes || (source === "" && destination !== ""),
      },
    ];
  });
  if (options.has("--all --branches --mirror")) refs.push({ branch: "*", force, deletes });
  else if (options.has("--tags")) refs.push({ branch: "refs/tags/", force, deletes });
  else if (options.words.length <= 1 && refs.length === 0)
    refs.push({ branch: destinationOf(git, options.words[0]), force, deletes });
  if (options.abbreviates("--force-with-lease", "--force-w")) for (const ref of refs) ref.leased = true;
  call.emit({ kind: "push", refs, folder: git.folder, remote: options.words[0] });
}

const pathsOf = (git: Git, options: Options): string[] =>
  options.words.map((word) => absolute(git.call.trace, git.folder, word));

function commit(git: Git): void {
  const { call, folder, verb } = git;
  const valued = "-m --message -F --file -C -c -t --author --date --fixup --squash --trailer --reuse-message --cleanup";
  const options = call.options(
    { valued: verb === "commit" ? valued : "-m -F -s -X --onto -x --exec", attached: "-S -u" },
    git.args,
  );
  call.command.inert ||= options.dryRun || options.has("-h");
  if (options.has("--abort --skip")) discardConflictWork(git);
  if (options.has("--abort --quit --show-current-patch")) return;
  reportSkippedHooks(git, options, verb === "commit");
  if (verb === "rebase") for (const line of options.values("-x --exec")) call.runShell(line, { scope: git.scope });
  if (verb === "pull" || (verb === "merge" && options.has("--ff-only"))) return;
  const { state } = git;
  const all = verb === "commit" && options.has("-a --all");
  const staging = [...state.staging, ...(verb === "commit" ? pathsOf(git, options) : [])];
  call.emit({
    kind: "commit",
    folder,
    verb,
    branch: git.branch,
    amend: options.abbreviates("--amend", "--am"),
    staging,
    all,
  });
  const everything = state.staging.includes(git.repo?.root ?? folder);
  if (all || everything) state.saved.add("modified").add("staged");
  if (everything) state.saved.add("untracked");
  state.staging = [];
}

function add(git: Git): void {
  const options = git.call.options({}, git.args);
  git.call.command.inert ||= options.has("-n") || options.dryRun;
  const wholeTree =
    options.words.includes(":/") || (options.operands.length === 0 && options.has("-A --all -u --update"));
  const everything =
    (wholeTree && !options.has("-u --update")) || options.words.some((word) => /^(?:\.\/?|\*)$/.test(word));
  git.call.emit({ kind: "stage", everything });
  git.state.staging.push(...(wholeTree ? [git.repo?.root ?? git.folder] : pathsOf(git, options).slice(0, 1000)));
}

function config(git: Git): void {
  const [key, value] = git.call.options({ valued: "-f --file" }, git.args).words.filter((word) => word !== "set");
  noteExpiry(git, key, value);
  if (
    key?.toLowerCase() === "core.hookspath" &&
    /^(?:|\/dev\/null|nul|\/tmp.*|\/var\/empty|none|no-hooks)$/i.test(value ?? "?")
  ) {
    git.call.emit({ kind: "skip-hooks", how: "core.hooksPath" });
  }
}

export const publishing: Record<string, Subcommand> = {
  subtree({ call, args }) {
    const [verb, , branch] = call.options({ valued: "-P --prefix" }, args).words;
    if (verb === "push" && branch) call.emit({ kind: "push", refs: [{ branch, force: false, deletes: false }] });
  },
  push,
  "commit merge rebase cherry-pick revert am pull": commit,
  "add stage": add,
  config,
  "rev-parse symbolic-ref"(git) {
    const line = git.args.map(({ text }) => text).join(" ");
    const answer =
      line === "--show-toplevel" ? git.repo?.root : /^--(?:abbrev-ref|short) HEAD$/.test(line) ? git.branch : undefined;
    return answer === undefined ? undefined : literal(answer);
  },
};
