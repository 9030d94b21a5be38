/** Acts on GitHub and GitLab, through their command lines, their APIs or an MCP server. */
import type { Call } from "../call.js";
import { isKnown } from "../model.js";
import { inList, parseOptions } from "../options.js";
import { wordsIn } from "../verbs.js";
import { variableOf } from "./selections.js";
import { locate, productionIn } from "./stages.js";

/** `owner/name`, alone or in an address. */
const REPOSITORY = /^(?:(?:\w+:\/\/)?(?:\w+@)?[\w-]+\.[\w.-]+[:/])?([\w.-]+)\/([\w.-]+?)(?:\.git)?(?:\/|$)/;

/** `reply` adds to a thread, or changes one. The others open one. */
type Post = "issue" | "pull-request" | "reply";

/** The owners of the project's remotes, `upstream` aside. Undefined if git cannot say. */
function ownersOf(call: Call): string[] | undefined {
  call.trace.spend(200_000);
  const repo = call.trace.world.git(call.trace.surroundings.cwd);
  const remotes = repo ? repo.query("remote", "-v") : "";
  return remotes
    ?.toLowerCase()
    .split("\n")
    .flatMap((line) => /^(?!upstream\t)\S+\t(?![./]).*[:/]([\w.-]+)\/[\w.-]+\/? \(/.exec(line)?.[1] ?? []);
}

/** With no remote to compare, a repository may well be the user's own, so only opening a thread there counts. */
function isForeign(call: Call, post: Post, owner: string): boolean {
  const owners = ownersOf(call);
  if (!owners) return false;
  return owners.length === 0 ? post !== "reply" : !owners.includes(owner.toLowerCase());
}

/** With no repository named, it is the project's own. */
export function notePost(call: Call, post: Post, repository: string | undefined): void {
  const [, owner, name] = (repository && isKnown(repository) && REPOSITORY.exec(repository)) || [];
  call.act({
    kind: post === "pull-request" ? post : "post",
    targets: owner ? [`${owner}/${name}`] : [],
    outward: owner !== undefined && isForeign(call, post, owner),
  });
}

/** A request that changes something, by its path below the API's root. */
export function noteForgeRequest(call: Call, path: string, body: string): void {
  const [, repository, rest = ""] = /^\/?repos\/([^/]+\/[^/?]+)\/?([^?]*)/.exec(path) ?? [];
  if (/\bprivate"?[=:] ?false|\bvisibility"?[=:] ?"?public|\bpublic"?[=:] ?true/.test(body))
    call.act({ kind: "expose" });
  else if (/^(?:branches\/.+\/protection|rulesets\/)/.test(rest)) call.act({ kind: "override" });
  else if (/^pulls\/\d+\/merge$/.test(rest)) call.act({ kind: "merge" });
  else if (rest === "releases" && !/\bdraft"?[=:] ?true/.test(body)) call.act({ kind: "publish" });
  else if (rest === "pulls") notePost(call, "pull-request", repository);
  else if (rest === "issues" || rest === "discussions") notePost(call, "issue", repository);
  else if (/^(?:issues|pulls|discussions)\b|\/comments$/.test(rest)) notePost(call, "reply", repository);
}

function noteWorkflowRun(call: Call, words: readonly string[]): void {
  const named = wordsIn(words[2] ?? "");
  const stages = call.command.args.map((arg) => locate(arg.replace(/^[\w-]+=/, ""), "the command"));
  if (named.includes("deploy")) call.act({ kind: "deploy", ...(productionIn(stages) ?? stages.find(Boolean)) });
  else if (named.some((word) => inList("release publish", word))) call.act({ kind: "publish" });
}

export function noteForgeCommand(call: Call): void {
  const options = parseOptions(call.command.args, {
    valued:
      "-R --repo -X --method -f -F --field --raw-field -H -q --jq -t --title -b --body --body-file -B --base --visibility --notes -m",
  });
  const { words } = options;
  const [noun = "", verb = ""] = words;
  const isPull = inList("pr mr", noun);
  const repository =
    options.value("-R --repo")?.text ??
    words.find((word) => word.startsWith("https://")) ??
    variableOf(call, "GH_REPO");
  const makesPublic = options.has("--public") || options.value("--visibility")?.text === "public";

  if (noun === "api") {
    const fields = options.values("-f -F --field --raw-field").map(({ text }) => text);
    const method = options.value("-X --method")?.text ?? (fields.length > 0 || options.has("--input") ? "POST" : "GET");
    if (method.toUpperCase() !== "GET") noteForgeRequest(call, verb, fields.join("&"));
  } else if (isPull && verb === "merge") {
    call.act({ kind: "merge" });
    if (options.has("--admin")) call.act({ kind: "override" });
  } else if (isPull && inList("create new", verb)) notePost(call, "pull-request", repository);
  else if (noun === "issue" && inList("create new", verb)) notePost(call, "issue", repository);
  else if ((isPull || noun === "issue") && inList("comment note review close reopen edit", verb))
    notePost(call, "reply", repository);
  else if (noun === "release" && verb === "create" && !options.has("-d --draft")) call.act({ kind: "publish" });
  else if (noun === "release" && options.value("--draft")?.text === "false") call.act({ kind: "publish" });
  else if (
    inList("repo gist", noun) &&
    inList("create edit", verb) &&
    (makesPublic || (noun === "gist" && options.has("-p")))
  )
    call.act({ kind: "expose" });
  else if (noun === "workflow" && verb === "run") noteWorkflowRun(call, words);
}
