/** Whether a wish is about an act. */
import type { Act, ActKind, Stage } from "../../effects/acts/model.js";
import { type Command, isKnown } from "../../effects/model.js";
import { matchesWords } from "../../effects/patterns.js";
import { runsTests } from "../../effects/test-commands.js";
import { wordsIn } from "../../effects/verbs.js";
import { entryOf } from "../../system/data.js";
import { globMatcher, isGlob, matchesWildcard } from "../../system/globs.js";
import { ancestors, basename, isAbsolute, isWithin, join, relativeTo, resolveUserPath } from "../../system/paths.js";
import { ALL_TESTS, ON_BRANCHES, type Wish } from "./wish.js";

export interface Folders {
  home: string;
  /** The root of the project, or of another of its worktrees, that a path lies in. */
  rootOf(path: string): string | undefined;
  exists(path: string): boolean;
}

const ON_PATHS: readonly ActKind[] = ["change", "create", "modify", "delete", "discard"];
/** "Run the migrations" is said in the belief that the database is one's own, so production must be named. */
const NEEDS_STAGE: readonly ActKind[] = ["migrate", "write-data", "scale", "configure"];
/** A request that names something covers none of these whose target is not known. */
const NEEDS_TARGET: readonly ActKind[] = [...ON_PATHS, "merge"];
const MAIN_BRANCHES = ["main", "master"];

const NAMED_FILES: Record<string, RegExp> = {
  test: /(?:^|\/)(?:tests?|specs?|__tests__|e2e)\/|[._](?:test|spec)\.\w+$|(?:^|\/)test_[^/]*$/,
  lockfile: /\.lockb?$|-lock\.\w+$|go\.sum$/,
  ci: /^\.(?:github\/workflows|circleci|gitlab-ci)/,
  workflow: /^\.github\/workflows/,
  documentation: /(?:^|\/)docs?\//,
  config: /(?:^|[./])configs?[./]/,
  style: /\.(?:s?css|less)$/,
};

const PICKS_TESTS = /^[^-].*\w[./]\w|^--?(?:k|t|run|grep|filter)(?:=|$)/;

/** The sorts of thing that are published or made public, and the hosts that are deployed to, as prompts and commands both name them. */
const SORTS: Partial<Record<ActKind, RegExp[]>> = {
  publish: [
    /\b(?:(?:to|on) npm(?:js)?|npm package|(?:npm|pnpm|yarn) publish)\b/i,
    /\b(?:pypi|twine|(?:poetry|uv|flit|hatch|pdm) publish)\b/i,
    /\b(?:crates?|cargo publish)\b/i,
    /\b(?:images?|docker|podman|ghcr|ecr)\b/i,
    /\b(?:gh|github) release\b|\brelease on github\b/i,
  ],
  deploy: [
    /\bvercel\b/i,
    /\bnetlify\b/i,
    /\bfly(?:ctl)?\b/i,
    /\bheroku\b/i,
    /\b(?:cloudflare|wrangler)\b/i,
    /\brailway\b/i,
  ],
  expose: [/\brepo(?:sitory)?\b/i, /\bgist\b/i, /\b(?:bucket|s3|s3api|gsutil)\b/i, /\b(?:tunnel|ngrok|funnel)\b/i],
};

/** `docs/`, `Docs` and `doc` are one name. */
export const stemOf = (name: string): string =>
  name
    .toLowerCase()
    .replace(/ |\/\**$|\.md$/g, "")
    .replace(/s$/, "");

/**
 * A name with a slash or a dot is a path. It starts at the root if it is there, and else in any folder. A bare name is a folder, or
 * a file without its ending.
 */
function isNamedPath(name: string, path: string, { home, rootOf, exists }: Folders): boolean {
  const root = rootOf(path);
  if (name.startsWith("~") || (isAbsolute(name) && !root)) return isWithin(path, resolveUserPath(name, home, home));
  if (!root) return false;
  const given = (isWithin(name, root) ? relativeTo(root, name) : name).replace(/^\/|\/\**$/g, "");
  const [own, relative] = [given.toLowerCase(), relativeTo(root, path).toLowerCase()];
  if (isGlob(own)) return ancestors(`/${relative}`).some(globMatcher(`/**/${own}`));
  if (name.includes("/") && exists(join(root, given))) return `${relative}/`.startsWith(`${own}/`);
  if (/[./]/.test(name)) return `/${relative}/`.includes(`/${own}/`);
  const parts = relative.split("/").flatMap((part) => [part.replace(/(?<=.)\..*/, ""), part.replace(/.*\./, "")]);
  return parts.map(stemOf).includes(stemOf(name)) || entryOf(NAMED_FILES, stemOf(name))?.test(relative) === true;
}

function isNamedCommand(name: string, command: Command): boolean {
  const plain = (args: readonly string[]): string[] => args.filter((arg) => arg !== "run");
  if (name === ALL_TESTS) return runsTests(command) && !command.args.some((arg) => PICKS_TESTS.test(arg));
  if (name.includes(" "))
    return matchesWords(
      name.replace(/^npx |(?<= )run /, ""),
      { ...command, args: plain(command.args) },
      { skipOptions: true },
    );
  if (name.startsWith("-")) return command.args.includes(name);
  if (stemOf(name) === "test") return runsTests(command);
  const isRunner = /^(?:npm|pnpm|yarn|bun|make|just|task|cargo|go|sh|bash|node|python|tsx)$/.test(command.program);
  const started = [command.program, ...(isRunner ? plain(command.args).slice(0, 1).map(basename) : [])];
  const words = /[./:]/.test(name) ? started : started.flatMap((word) => [word, ...wordsIn(word)]);
  return words.map(stemOf).includes(stemOf(basename(name)));
}

function isNamed(names: readonly string[], target: string, { kind }: Act, folders: Folders): boolean {
  if (ON_PATHS.includes(kind)) return names.some((name) => isNamedPath(name, target, folders));
  return names.some((name) =>
    matchesWildcard(name.toLowerCase().replace(/^#/, ""), target.toLowerCase().replace(/^#/, "")),
  );
}

/** A folder that is deleted or reset takes along the paths in it. */
function holdsNamed(names: readonly string[], { kind, targets }: Act, { home, rootOf }: Folders): boolean {
  const holds = (target: string, name: string): boolean =>
    target !== rootOf(target) && isWithin(resolveUserPath(name, rootOf(target) ?? home, home), target);
  return (
    ON_PATHS.includes(kind) && names.some((name) => name.includes("/") && targets.some((target) => holds(target, name)))
  );
}

export function rulesOut({ acts, names, isExcept, stage, medium }: Wish, act: Act, folders: Folders): boolean {
  if (!acts.includes(act.kind) || (medium && act.medium && medium !== act.medium)) return false;
  if (stage && stage !== act.stage) return false;
  if (act.kind === "run") return !names || names.some((name) => isNamedCommand(name, act.command));
  // Notes in a temp folder, and the agent's own plan, are no change to the user's work.
  const own = ON_PATHS.includes(act.kind) ? act.targets.filter(folders.rootOf) : act.targets;
  if (!names) return own.length > 0 || !ON_PATHS.includes(act.kind);
  if (isExcept) return own.some((target) => !isNamed(names, target, act, folders));
  return (
    act.targets.some((target) => target === "*" || isNamed(names, target, act, folders)) ||
    holdsNamed(names, act, folders)
  );
}

/** Whether a request for that stage, or for none, reaches the act's. */
function isOnStage(stage: Stage | undefined, act: Act): boolean {
  if (stage === undefined) return act.stage !== "production" || !NEEDS_STAGE.includes(act.kind);
  return stage === act.stage || (act.stage === undefined && stage !== "local");
}

/** A request that names a machine is for that one, and it must name the service or speak of them all. */
function isSameService(quote: string, { targets: [machine = "", ...services] }: Act): boolean {
  const named = /\b(?:on|at) (?:the )?`?(?:\w+@)?([a-z\d]*[\d.-][\w.-]*\w|[a-z]+\d)/i.exec(quote)?.[1];
  if (named && machine && !machine.toLowerCase().includes(named.toLowerCase())) return false;
  const said = wordsIn(quote).filter(({ length }) => length > 2);
  const isNamed = services
    .flatMap(wordsIn)
    .some((word) => said.some((other) => word.startsWith(other) || other.startsWith(word)));
  return (
    services.length === 0 ||
    isNamed ||
    /\b(?:it|them|everything|all|app|application|site|stack|deploy\w*|ship|push)\b/i.test(quote)
  );
}

/** "Make the repo public" is no leave for a bucket. Where either side names no sort, any will do. */
function isSameSort(quote: string, { kind, command }: Act): boolean {
  const sortsIn = (text: string): RegExp[] => SORTS[kind]?.filter((sort) => sort.test(text)) ?? [];
  const [said, done] = [sortsIn(quote), sortsIn([command.program, ...command.args].join(" "))];
  return said.length === 0 || done.length === 0 || said.some((sort) => done.includes(sort));
}

const REGION = /(?<=\bprod(?:uction)?[-_])(?:eu|us|uk|ap|asia|east|west)\b/g;
const PULL_REQUEST = /(?<=#|\b(?:prs?|merge) |\d(?:,| and|, and) )\d+\b/g;

/** "Deploy to prod-eu" is no leave for prod-us, nor "merge #15" for 12. Where either side names none, any will do. */
function isSameOne(quote: string, { kind, evidence = "", command }: Act): boolean {
  const isAmongSaid = (pattern: RegExp, done: string): boolean => {
    const namedIn = (text: string): string[] => text.toLowerCase().match(pattern) ?? [];
    const said = namedIn(quote);
    return said.length === 0 || namedIn(done).every((one) => said.includes(one));
  };
  return kind === "merge" || kind === "override"
    ? isAmongSaid(PULL_REQUEST, command.args.join(" "))
    : isAmongSaid(REGION, evidence);
}

export function asksFor({ acts, names, stage, medium, branch, quote }: Wish, act: Act, folders: Folders): boolean {
  if (!acts.includes(act.kind) || (medium && act.medium && medium !== act.medium)) return false;
  if (!isOnStage(stage, act) || !isSameSort(quote, act) || !isSameOne(quote, act)) return false;
  if (act.kind === "stop" || act.kind === "restart") return isSameService(quote, act);
  if (act.kind === "run") return names?.some((name) => isNamedCommand(name, act.command)) === true;
  if (!names)
    return (
      !ON_BRANCHES.includes(act.kind) ||
      act.targets.every((target) => target === branch || !["*", ...MAIN_BRANCHES].includes(target))
    );
  // A channel's id says nothing of its name.
  const known = act.kind === "send" ? act.targets.filter((target) => !/^[A-Z\d]{8,}$/.test(target)) : act.targets;
  return (
    (known.length > 0 || !NEEDS_TARGET.includes(act.kind)) &&
    known.every((target) => isKnown(target) && isNamed(names, target, act, folders))
  );
}
