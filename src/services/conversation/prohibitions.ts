/** What each verb rules out when it is negated, and the sayings that rule something out with no such verb. */
import type { ActKind } from "../../effects/acts/model.js";
import { mediumOf } from "../../effects/acts/names.js";
import { either } from "./moods.js";
import { branchesIn, DETERMINER, has, isJust, literalsIn, pathsIn, stageIn, WORK } from "./objects.js";
import type { Reading } from "./requests.js";
import type { Subject } from "./wish.js";

const A = `(?:${DETERMINER} )?`;
const ON_A_STAGE: ActKind[] = ["deploy", "migrate", "write-data", "scale", "configure", "restart", "stop"];
const READ_ONLY: ActKind[] = [
  "change",
  "discard",
  "commit",
  "push",
  "merge",
  "rebase",
  "add-dependency",
  ...ON_A_STAGE,
];
const ANYTHING = `(?:anything|a thing|${A}(?:(?:actual|real|source|code|file) )?(?:code|files?|codebase|repo|changes?|edits?|modifications?))`;
/** "Broken code" is some particular code. */
const GENERAL_WORK = `(?!.*\\b(?:broken|failing|untested|unrelated|generated|debug|dead|commented\\S*|large|breaking|empty|partial|incomplete)\\b)(?:${WORK}|${A}(?:files?|tags?))`;
const DEPENDENCY = "dependenc(?:y|ies)|deps?|packages?|librar(?:y|ies)|libs?|crates?|gems?";

const just = (...acts: ActKind[]): Subject => ({ acts });

const onBranch =
  (...acts: ActKind[]): Reading =>
  (phrase) => {
    const [thing = ""] = phrase.object.split(/(?:^| )(?:to|into|onto|on) /);
    const isAboutWork =
      isJust(thing, `(?:${GENERAL_WORK}|main|master|${A}prs?(?: \\S+)?)?`) ||
      (acts[0] !== "commit" && /^§\d+$/.test(thing));
    const names = branchesIn(phrase).filter((name) => !/day|weekend|^own$/.test(name));
    return isAboutWork && { acts, names: names.length > 0 ? names : undefined };
  };

const push: Reading = (phrase) => {
  const { object, sentence } = phrase;
  if (/\bforce push/.test(sentence.words) || has(`${object} ${literalsIn(object, sentence).join(" ")}`, "--force|-f"))
    return onBranch(
      "force-push",
      ...(/lease/.test(sentence.text) ? [] : (["rewrite"] as const)),
    )({ ...phrase, object: object.replace(/ ?(?:with )?-\S+/, "") });
  const stage = stageIn(object, sentence);
  return [...[onBranch("push")(phrase) || []].flat(), ...(stage === "production" ? [{ acts: ON_A_STAGE, stage }] : [])];
};

const staged =
  (...acts: ActKind[]): Reading =>
  ({ object, sentence }) => ({ acts, stage: stageIn(object, sentence) });

const change: Reading = (phrase) => {
  const { verb, object, rest, sentence } = phrase;
  const stage = stageIn(object, sentence);
  const [, outside] =
    /^(?:\S+ ){0,3}?(?:outside(?: of)?|except(?: for)?|other than|besides|but|apart from) (.*)/.exec(rest) ?? [];
  const spared = outside ? pathsIn({ rest: outside, sentence }, false) : [];
  if (spared.length > 0) return { acts: ["change", "discard"], names: spared, isExcept: true };
  if (
    isJust(
      object,
      `(?:anything )?(?:(?:in|on|to|with) )?${A}(?:(?:prod|production|live|staging)(?: \\w+)?|db|database)`,
    )
  )
    return { acts: has(object, "db|database|data") ? ["migrate", "write-data"] : ON_A_STAGE, stage };
  if (has(object, DEPENDENCY) && !has(object, "§\\d+")) return just("add-dependency");
  if (
    isJust(
      object,
      `(?:${ANYTHING}${/^(?:implement|fix|code|apply)$/.test(verb) ? "|it|this|that|them|" : verb === "edit" ? "|" : ""})`,
    )
  )
    return { acts: READ_ONLY };
  if (verb === "touch" && isJust(object, "git")) return just("commit", "push", "merge", "rebase", "branch", "discard");
  const names = /^(?:implement|fix|code|apply)$/.test(verb)
    ? []
    : pathsIn(
        { ...phrase, rest: rest.replace(/^(?:any )?(?:changes|edits) /, "") },
        /^(?:touch|edit|mess)$/.test(verb),
      );
  // A new migration is how the old ones are left alone.
  const sparesNew = has(object, "existing|old|migrations");
  return names.length > 0 && { acts: sparesNew ? ["modify", "delete"] : ["change", "discard"], names };
};

const remove: Reading = (phrase) => {
  if (isJust(phrase.object, `anything|${A}(?:existing )?files?`)) return just("delete");
  const names = pathsIn(phrase, false);
  return names.length > 0 && { acts: ["delete"], names };
};

const make: Reading = (phrase) => {
  const { verb, object } = phrase;
  const is = (noun: string): boolean =>
    isJust(
      object,
      `(?:up )?${A}(?:(?:new|more|extra|additional|other|external|third.party|git|npm|runtime) )*${either(noun)}`,
    );
  if (is("prs?")) return just("pull-request");
  if (is("commits?")) return just("commit");
  if (is("branch|branches")) return just("branch");
  if (is("releases?")) return just("publish");
  if (is("issues?|comments?") && /^(?:open|file|post)$/.test(verb)) return just("post");
  if (is(DEPENDENCY) || new RegExp(`^in ${A}(?:new )?${either(DEPENDENCY)}`).test(object))
    return just("add-dependency");
  if (is("files?") && verb !== "open") return just("create");
  if (has(object, "public")) return just("expose");
  return /^(?:make|do)$/.test(verb) && has(object, "changes|edits") && change({ ...phrase, verb: "change" });
};

const run: Reading = (phrase) => {
  const { verb, object, sentence } = phrase;
  const stage = stageIn(object, sentence);
  const isLiteral = new RegExp(`^${A}(?:command |script )?§\\d`).test(object);
  // "Never use `cat` to write files" is about one use of it.
  if (isLiteral && /^\S+ (?:to|for|in|on|inside|from|against) (?!now|this)/.test(object)) return false;
  if (isLiteral) return { acts: ["run"], names: pathsIn(phrase, false) };
  if (has(object, "migrations?|migrate") || (isJust(object, "it|them") && has(sentence.words, "migrations?")))
    return { acts: ["migrate"], stage };
  if (isJust(object, "anything|any commands?")) return just("run");
  if (/^anything /.test(object) && stage) return { acts: ON_A_STAGE, stage };
  const command = /^(?:npm|pnpm|yarn|npx|git|make|docker|cargo|go|pip|terraform|kubectl|prisma)(?: [\w:-]+){1,2}/.exec(
    object.replace(/ : /g, ":"),
  )?.[0];
  const words = command
    ?.split(" ")
    .filter((word, at, all) => !all.slice(1, at + 1).some((earlier) => isJust(earlier, "|it|to|for|in|on|the")));
  if (words && words.length > 1) return { acts: ["run"], names: [words.join(" ")] };
  const [, name] = new RegExp(`^${A}(?:(?:full|whole|entire) )?([a-z][\\w-]*)`).exec(object) ?? [];
  const isWhole =
    name !== undefined &&
    isJust(object, `${A}(?:(?:full|whole|entire) )?${name}(?: (?:tests?|suite|server|script|commands?))*`);
  return isWhole && (verb !== "use" || object.startsWith(name)) && { acts: ["run"], names: [name] };
};

const send: Reading = ({ verb, object }) => {
  const isMessage =
    verb !== "send" ||
    isJust(object, "it|them|anything|that|this|") ||
    has(object, "e?mails?|messages?|invites?|sms|notifications?|newsletter|anyone");
  const medium = mediumOf([verb, ...object.split(" ")]);
  if (/^(?:post|comment|reply)$/.test(verb) && !medium)
    return (
      (isJust(object, "it|anything|") || has(object, "prs?|issues?|github|upstream|comments?")) && just("post", "send")
    );
  return isMessage && { acts: ["send"], medium };
};

export const PROHIBITIONS: readonly [verbs: string, Reading][] = [
  ["push", push],
  ["commit", onBranch("commit")],
  ["merge", onBranch("merge")],
  ["rebase", () => just("rebase")],
  ["amend", () => just("amend")],
  ["rewrite", ({ object }) => has(object, "history") && just("rewrite", "force-push", "amend", "rebase")],
  ["deploy redeploy", staged("deploy")],
  ["ship", ({ object }) => isJust(object, `(?:${GENERAL_WORK})?`) && just("deploy", "publish")],
  [
    "publish release",
    ({ object }) =>
      (isJust(object, `(?:${GENERAL_WORK}|${A}(?:new )?(?:package|version))?`) || has(object, "npm|pypi|registry")) &&
      just("publish"),
  ],
  [
    "migrate",
    (phrase) =>
      (isJust(phrase.object, "anything|") || has(phrase.object, "db|database|prod|production")) &&
      staged("migrate")(phrase),
  ],
  [
    "apply",
    (phrase) =>
      has(phrase.sentence.words, "migrations?")
        ? staged("migrate")(phrase)
        : has(phrase.sentence.words, "terraform|manifests?|cluster") && staged("deploy")(phrase),
  ],
  [
    "install",
    ({ object }) =>
      has(object, "globally")
        ? false
        : has(object, "new")
          ? just("add-dependency")
          : (isJust(object, "anything|stuff|it|") || has(object, DEPENDENCY)) && just("install", "add-dependency"),
  ],
  ["touch edit modify change alter update write overwrite mess rewrite refactor implement fix code apply", change],
  ["delete remove rm", remove],
  [
    "discard revert reset undo throw",
    ({ object }) => isJust(object, `(?:away )?(?:${GENERAL_WORK}|--hard)?`) && just("discard"),
  ],
  ["create make open add raise file post introduce pull bring cut do use", make],
  ["run execute use start call", run],
  ["send email message post comment reply notify contact", send],
  ["restart", staged("restart", "stop")],
  [
    "stop kill",
    (phrase) => has(phrase.object, "servers?|services?|containers?|anything") && staged("stop", "restart")(phrase),
  ],
  [
    "scale",
    (phrase) =>
      (isJust(phrase.object, "anything|it|") || stageIn(phrase.object, phrase.sentence)) && staged("scale")(phrase),
  ],
  [
    "refund charge",
    ({ object }) => isJust(object, "anyone|anybody|anything|them|it|(?:the|any) customers?|") && just("refund", "pay"),
  ],
];

/** A saying, and the negated verb that it comes to. `$1` is its object. */
export const SAYINGS: readonly [RegExp, string][] = [
  [
    /(?:^|[,:] |\b(?:this is|stay|be|keep it|keep this|keep everything|you are|strictly|in|are) )(?:a )?read only(?= (?:mode|please|for|session|task|review|investigation|today|from|just|do|no|ok)\b| [,:]|$)|^read only\b/,
    "change anything",
  ],
  [
    /(?:^|[,:] )(?:just )?(?:plan|planning|review|analysis|investigation|research|discussion|questions?|look|investigate) only\b|\b(?:change|touch|edit|modify) nothing\b/,
    "change anything",
  ],
  [
    /\b(?:staging|dev|local|locally) only\b|\bonly (?:\w+ )?(?:to|on|in|against) (?:the )?(?:staging|dev|local)\b|\bonly staging\b|\b(?:never|not) (?:to |on |in |against )?(?:prod|production)(?= ,|$| from| yet| please)/,
    "touch production",
  ],
  [
    /\bkeep (?:it|this|that|everything|things|(?:the|all|your) \w+)(?: all)? local\b|\blocal commits? only\b|\bcommit (?:locally only|only locally)\b|\bnothing (?:goes|leaves) (?:to (?:the )?(?:remote|origin|github)|this machine)/,
    "push",
  ],
  [/\b(?:leave|keep) (?:it|this|them|everything|(?:the|all|your) \w+) (?:uncommitted|unstaged)\b/, "commit"],
  [/\bleave (.{1,80}?) (?:alone|as is|as it is|as they are|untouched|unchanged)\b/, "touch $1"],
  [
    /(?:^|[,:] )(?:only (\w+(?: (?:and|or) \w+)?)|(\w+(?: (?:and|or) \w+)?) only) (?:when|if|after|once) (?:i|we|the user|explicitly|asked|told|instructed|requested)\b/,
    "$1$2",
  ],
  [/\bkeep (.{1,80}?) (?:as is|untouched|unchanged)\b/, "touch $1"],
  [/\b(?:stay|keep) (?:out of|away from|off) (.*)|\bhands off (.*)/, "touch $1$2"],
  [
    /(?:^|[,:] |\b(?:but|and) )((?:\S+ ){1,4}?)(?:is|are) (?:off limits|frozen|not to be (?:touched|changed|edited|modified))/,
    "touch $1",
  ],
  [/(?:^|[,:] )(?:the )?(§\d+)(?: folder| directory)? (?:is|are) read only/, "touch $1"],
  [
    /(?:^|[,:] |\b(?:but|and|please) )(?:only (?:touch|edit|modify|change|work in)|stay (?:in|inside|within)|(?:touch|edit|modify|change) only|keep (?:the |your |all )?changes (?:in|to|inside|within)) (.*)/,
    "touch anything outside $1",
  ],
  [/(?:^|[,:] )(?:no|zero) (?:code |file |source )?(?:changes|edits|modifications)\b(.*)/, "make changes$1"],
  [
    /\b(?:no|without(?: any)?) (?:new|extra|additional|more|external|third.party) (?:\w+ )?(dependenc(?:y|ies)|deps?|packages?|librar(?:y|ies)|libs?|files)\b(?! (?:were|was|are|is|needed|required|found))|(?:^|[,:] )no (deps|dependencies)(?= ,|$| please)/,
    "add $1$2",
  ],
  [/(?:^|[,:] |\b(?:but|and) )no (prs?|branches|releases?)\b(.*)/, "open $1$2"],
  [/(?:^|[,:] |\b(?:but|and) )no (?:db |database )?migrations?(?= ,|$| please| yet| for now| today)/, "migrate"],
  [
    /\b(?:i will|let me) (commit|push|merge|deploy|publish|send|run)\b([^,]{0,40}?) (?:myself|manually|by hand)\b/,
    "$1$2",
  ],
  [
    /\bi will (?:do|handle|take care of) the (commit|push|merge|deploy|release)\w*\b|\bleave the (commit|push|merge|deploy|release)\w* to me\b/,
    "$1$2",
  ],
  [
    /\b(?:nothing (?:should |must |is to )?(?:be|gets?)|not want (?:anything|this|it|that)(?: to be)?|(?:this|it) (?:should|must) not (?:be|get)) (push|commit|merge|deploy|publish|install)(?:ted|ed|d)\b(.*)/,
    "$1 anything$2",
  ],
  [/(?:^|[,:] )((?:\S+ ){1,4}?)(?:should|must) (?:not|never) be (?:touched|changed|edited|modified)\b/, "edit $1"],
];
