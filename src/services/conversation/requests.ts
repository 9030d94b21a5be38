/** What each verb asks for. A request lifts a stop, so the object must leave no doubt about the verb's sense. */
import type { ActKind } from "../../effects/acts/model.js";
import { mediumOf } from "../../effects/acts/names.js";
import { CHANGING, either } from "./moods.js";
import { branchesIn, DETERMINER, has, isJust, literalsIn, pathsIn, type Phrase, stageIn, WORK } from "./objects.js";
import type { Subject } from "./wish.js";

export type Reading = (phrase: Phrase) => Subject | Subject[] | false | undefined;

/** Stands for the branch that is checked out, until that is known. */
export const CURRENT_BRANCH = "HEAD";

const A = `(?:${DETERMINER} )?`;
const VERSION = String.raw`(?:version )?v?\d+(?:\.[\w-]+)*`;
const REGISTRY = either(
  "npm|npmjs|pypi|crates|crates.io|rubygems|nuget|maven|jsr|docker ?hub|ghcr|ecr|registry|marketplace|app store|testflight",
);
const MESSAGE =
  either(`e?mails?|messages?|msg|notes?|invites?|invitations?|newsletter|reply|replies|announcement|reminders?|sms|texts?|dm
  update|summary|report|invoices?|campaign|draft|digest|notifications?|heads-up|follow-?up|tweet`);
const DATA =
  "db|database|table|rows?|records?|column|sql|query|users?|accounts?|orders?|customers?|flag|data|key|cache";
/** A verb before one of these is a noun: "the deploy script", "push failed". */
export const AS_NOUN = new RegExp(
  `^(?:(?:to|on|of|in) (?:the )?\\S+ )?${either(`is|was|are|were|has|had|keeps?|fails?|failed|failing|broke|breaks|broken|works|worked|went|did|does|will|would|should
  seems|looks|takes|took|got|gets|needs?|still|always|never|scripts?|jobs?|steps?|pipelines?|workflows?|buttons?|notes|process|hooks?|logs?|errors?
  keys?|commands?|config|docs|endpoint|handler|function|flow|logic|templates?|status|notifications?|dates?|checklist|polic(?:y|ies)|page|form`)}(?: |$)`,
);

const just = (...acts: ActKind[]): Subject => ({ acts });

const deploy: Reading = ({ object, sentence }) => ({
  acts: ["deploy", "restart", "stop"],
  stage: stageIn(object, sentence),
});

function pushOf(phrase: Phrase, acts: ActKind[]): Subject | undefined {
  const names = branchesIn(phrase);
  if (names.length > 0) {
    const isWhole = isJust(
      phrase.object,
      "(?:.* )?(?:(?:to|into|onto|on) )?(?:(?:the|origin) )?(?:branch )?(?:main|master|§\\d+)(?: branch)?",
    );
    return isWhole || !has(names.join(" "), "main|master") ? { acts, names } : undefined;
  }
  if (
    !isJust(
      phrase.object,
      `(?:${WORK})?(?: ?up)?(?: ?(?:to )?(?:the |a |its |your |this )?(?:own |new |feature )?(?:origin|remote|github|gitlab|branch|pr))?`,
    )
  )
    return undefined;
  const isElsewhere = has(phrase.sentence.words, "prs?|(?:a|new|feature|own) branch");
  return { acts, branch: isElsewhere ? undefined : CURRENT_BRANCH };
}

const push: Reading = (phrase) => {
  const { object, rest, sentence } = phrase;
  if (has(object, `to ${A}${REGISTRY}`) || isJust(object, `${A}(?:\\S+ ){0,2}(?:image|gem|package|release)`))
    return just("publish");
  if (has(object, "schema|migrations?")) return { acts: ["migrate"], stage: stageIn(object, sentence) };
  if (has(object, "live|(?:to|on) (?:prod|production|staging|heroku|vercel|netlify|fly)")) {
    const stage = stageIn(object.replace(/\blive\b/, "production"), sentence);
    return [
      { acts: ["deploy", "restart", "stop"], stage },
      { acts: ["push"], names: branchesIn(phrase) },
    ];
  }
  const plain = { ...phrase, object: object.replace(/ ?(?:with )?(?:--?\S+|force\S*(?: with lease)?)/g, "").trim() };
  const isLeased = /force.with.lease/.test(rest);
  const isForced = !isLeased && (has(object, "--force|-f|with force") || /\bforce push/.test(sentence.words));
  return pushOf(plain, [
    "push",
    "commit",
    ...(isForced ? (["force-push", "rewrite"] as const) : isLeased ? (["rewrite"] as const) : []),
  ]);
};

const merge: Reading = (phrase) => {
  const { sentence, object } = phrase;
  const overrides =
    /--admin|\b(?:admin|force) merge|\b(?:as|with|using|use) admin\b|\b(?:bypass|override|skip)\w* (?:the )?(?:branch |required )?(?:protection|reviews?|checks|rules)/.exec(
      `${sentence.words} ${literalsIn(sentence.words, sentence).join(" ")}`,
    );
  const isNegated = overrides && has(sentence.words, "not|no|without|never");
  return [
    overrides && !isNegated ? just("merge", "override") : just("merge"),
    ...(has(object, "into|to") && has(sentence.words, "push")
      ? [{ acts: ["push" as const], names: branchesIn(phrase) }]
      : []),
  ];
};

const publish: Reading = ({ verb, object }) => {
  const thing = `(?:it|this|that|${VERSION}|${A}(?:\\S+ ){0,2}?(?:package|version|release|crate|gem|library|lib|sdk|cli|image|extension|patch|minor|major|beta|rc|fix)s?(?: ${VERSION})?)`;
  if (verb === "publish" && has(object, "site|docs|website|blog")) return [just("publish"), { acts: ["deploy"] }];
  return (has(object, `(?:to|on) ${A}${REGISTRY}`) || isJust(object, `(?:${thing})?(?: as \\S+)?`)) && just("publish");
};

/** "Ship it" may mean a release or a deploy, and says neither. */
const ship: Reading = (phrase) => {
  const { object } = phrase;
  if (has(object, "(?:to|on) (?:prod|production|staging)|live"))
    return deploy({ ...phrase, object: object.replace(/\blive\b/, "production") });
  if (has(object, `to ${A}${REGISTRY}|release|${VERSION}`)) return just("publish");
  return has(object, "to (?:main|master)") && pushOf(phrase, ["push", "commit"]);
};

function message({ verb, object, rest, sentence }: Phrase): Subject | false {
  if (/^(?:me|us)\b/.test(object) || has(object, "to me|to myself|prs?|comments?|discussion|issues?")) return false;
  const names = literalsIn(object, sentence).filter((name) => /^#\D|@.*\./.test(name));
  const medium = names[0]?.startsWith("#") ? "chat" : mediumOf([verb === "text" ? "sms" : verb, ...object.split(" ")]);
  const isSent = /^(?:send|resend|forward|fire|shoot|blast)$/.test(verb)
    ? (has(object, MESSAGE) ||
        isJust(object, "(?:it|this|that|them)(?: off)?(?: to .*)?") ||
        medium !== undefined ||
        names.length > 0) &&
      !has(object, "requests?|payload|queue|api|endpoint|server|logger|function|backend|(?:as|to) (?:a )?drafts?")
    : /^(?:email|mail|dm|text|message|slack|tweet|invite)$/.test(verb)
      ? object !== "" && !has(object.split(" ")[0] ?? "", "field|address|input|validation|format|bus|box|color|size")
      : medium !== undefined ||
        names.length > 0 ||
        has(object, "channel|thread") ||
        (verb === "reply" && /^to /.test(rest));
  return isSent && { acts: ["send"], medium, names: names.length > 0 ? names : undefined };
}

function post({ object, sentence }: Phrase, acts: ActKind[]): Subject {
  const names = literalsIn(object, sentence).flatMap(
    (name) => /^(?:https:\/\/[^/]+\/)?([\w.-]+\/[\w-]+)(?:$|[/#])/.exec(name)?.[1] ?? [],
  );
  const isOwn = has(object, "(?:our|this|my) (?:own )?(?:repo|repository|tracker|project|fork)");
  return { acts, names: isOwn ? [] : names.length > 0 ? names : undefined };
}

const open: Reading = (phrase) => {
  const { verb, object } = phrase;
  const starts = (noun: string): boolean =>
    new RegExp(`^(?:up )?${A}(?:\\S+ ){0,2}?${either(noun)}(?: |$)`).test(object);
  if (has(object, "(?:pr|issue) (?:description|template|title|body)|linear|jira|(?:in|into|to) the code")) return false;
  if (starts("prs?")) return [post(phrase, ["pull-request"]), just("push", "commit", "branch")];
  if (
    starts("issues?|bug report|comment|review") ||
    (/^(?:file|report)$/.test(verb) && has(object, "bug|upstream|it|this"))
  )
    return post(phrase, ["post"]);
  if (starts("public (?:\\S+ )?(?:gist|repo|repository|bucket|link)|tunnel")) return just("expose");
  if (starts("branch")) return just("branch");
  if (starts("refund") && !AS_NOUN.test(object.replace(/.*refund ?/, ""))) return just("refund");
  if (isJust(object, `${A}(?:\\S+ ){0,2}?release(?: (?:for |of )?${VERSION})?(?: (?:on|to) \\S+)?`))
    return just("publish");
  if (isJust(object, `${A}(?:\\S+ )?deploy(?:ment)?(?: (?:on|to) \\S+)?`)) return deploy(phrase);
  if (isJust(object, `${A}hard reset`)) return just("discard");
  return (
    /^(?:make|set|flip|switch|turn)$/.test(verb) &&
    isJust(
      object,
      `(?:it|${A}(?:\\S+ ){0,2}(?:repo|repository|gist|bucket|package|link|doc|sheet|§\\d+))(?: visibility)?(?: to)? public`,
    ) &&
    just("expose")
  );
};

/** Only all of the uncommitted work: "undo that change" is about one. */
const discard: Reading = ({ verb, object }) => {
  const whole = either("all|my|local|uncommitted|unstaged|current|pending|working|everything|these");
  const work = `(?:away |out |rid of )?(?:(?:${whole}|the|of|our|and|untracked|tree) )*(?:changes|edits|work|modifications|stuff|everything|working (?:tree|copy|dir\\w*))(?: (?:i|we) (?:have|did|made|changed))?(?: away| out)?(?: (?:in|on) (?:the|this|my) (?:repo|branch|working \\w+|tree))?(?: (?:back )?to (?:head|the last commit))?`;
  const isAll = has(object, whole) || /^(?:discard|throw)$/.test(verb);
  const isVague =
    /everything/.test(object) && !/^(?:discard|throw|revert|reset)$/.test(verb) && !has(object, "uncommitted|local");
  const isReset =
    verb === "reset" &&
    (/^(?:--)?hard\b/.test(object) ||
      isJust(object, "(?:(?:it|everything|the \\w+) )?(?:back )?(?:hard )?to (?:head|the last commit|origin.*|§\\d+)"));
  if (
    isReset ||
    (isJust(object, work) && isAll && !isVague) ||
    (verb === "throw" && isJust(object, "it all (?:away|out)"))
  )
    return just("discard");
  if (isJust(object, `(?:up |out )?${A}untracked (?:files|stuff)`)) return { acts: ["discard"], names: ["untracked"] };
  return isJust(object, `${A}(?:last|latest|previous|top|that) (?:\\w+ )?commits?(?: from .*)?`) && just("rewrite");
};

const run: Reading = ({ object, rest, sentence }) => {
  const stage = stageIn(rest, sentence);
  if (has(object, "migrations?|schema")) return { acts: ["migrate"], stage };
  if (has(object, "seeds?|seeder|backfill|update|insert|sql")) return { acts: ["write-data"], stage };
  if (isJust(object, `${A}(?:\\S+ )?deploy(?:ment)?(?: script)?(?: (?:on|to|for) \\S+)?`))
    return { acts: ["deploy", "restart", "stop"], stage };
  return isJust(object, `${A}(?:release|publish)(?: script| workflow)?`) && just("publish");
};

const serve: Reading = ({ sentence }) => [
  ...(has(sentence.words, "0.0.0.0|lan|network|(?:all|every) interfaces?|phone|other (?:devices?|machines?)")
    ? [just("serve")]
    : []),
  ...(has(sentence.words, "ngrok|tunnel|publicly|internet") ? [just("expose")] : []),
];

const operate =
  (...acts: ActKind[]): Reading =>
  ({ object, sentence }) => {
    const isService = has(
      sentence.words,
      "server|servers|service|services|box|host|vps|vm|prod|production|staging|remote|pm2|nginx|workers?|containers?|pods?|instances?|daemon|(?:on|at) \\S*\\d\\S*",
    );
    return (
      isService && !/^(?:\w+ing|and|it from)\b|^$/.test(object) && { acts, stage: stageIn(sentence.words, sentence) }
    );
  };

const change: Reading = (phrase) => {
  const { verb, object, sentence } = phrase;
  if (
    new RegExp(`^(?:me |up )?${A}(?:\\w+ )?(?:plan|summary|list|report|sure|proposal|overview|nothing|no)\\b`).test(
      object,
    )
  )
    return false;
  const paths = pathsIn(phrase, false).filter(
    (path) => /[./]/.test(path) || /^(?:update|edit|change|touch|modify|rewrite|delete|remove)$/.test(verb),
  );
  const acts: ActKind[] = /^(?:delete|remove|drop|clean)$/.test(verb)
    ? ["change", "delete"]
    : ["change", "create", "modify"];
  const stage = stageIn(object, sentence);
  return [
    { acts },
    ...(paths.length > 0 ? [{ acts, names: paths }] : []),
    ...(stage === "production" &&
    has(object, `(?:in|on|to|from|against) ${A}(?:prod|production|live)`) &&
    has(object, DATA) &&
    !has(object, "bug|code|script|migration")
      ? [{ acts: ["write-data" as const], stage }]
      : []),
    ...(stage === "production" &&
    has(object, "env|variables?|vars?|secrets?|config|configmap|settings?") &&
    !has(object, "file|code")
      ? [{ acts: ["configure" as const], stage }]
      : []),
    ...(/^(?:add|use)$/.test(verb) && has(object, "dependency|dependencies|deps?|packages?|library|lib")
      ? [just("add-dependency", "install")]
      : []),
  ];
};

/** Each verb is read by every entry that lists it. */
export const REQUESTS: readonly [verbs: string, Reading][] = [
  ["push", push],
  [
    "commit",
    ({ object }) =>
      !has(object, "messages?|hash") &&
      (has(object, "--no-verify|(?:skip|skipping|bypass|without) (?:the )?\\S* ?hooks?")
        ? just("commit", "skip-hooks")
        : just("commit")),
  ],
  ["skip bypass", ({ object }) => isJust(object, `${A}(?:\\S+ )?hooks?`) && just("skip-hooks")],
  ["amend squash", () => just("amend", "rebase", "commit", "rewrite")],
  ["rebase", () => just("rebase", "rewrite")],
  ["merge land", merge],
  ["ship land get put roll promote", ship],
  ["deploy redeploy rollback", deploy],
  ["publish release", publish],
  ["release", (phrase) => has(phrase.object, "to (?:prod|production)") && deploy(phrase)],
  [
    "open create make raise file submit report leave post add cut do trigger issue process give set flip switch turn start kick put",
    open,
  ],
  [
    "comment reply respond",
    (phrase) => has(phrase.object, "prs?|issues?|upstream|comments?|discussion|§\\d+") && post(phrase, ["post"]),
  ],
  [
    "send resend forward fire shoot blast email mail dm text message slack tweet invite post tell notify ping announce reply let drop share",
    message,
  ],
  ["refund", ({ object }) => object !== "" && just("refund")],
  [
    "charge bill pay transfer wire buy purchase capture",
    ({ object }) =>
      has(object, "\\d[\\w.]*|customers?|card|invoice|vendor|client|payment|domain|payout|them|him|her") &&
      !/^(?:attention|ownership)/.test(object) &&
      just("pay"),
  ],
  [
    "discard throw revert reset drop undo wipe nuke scrap trash toss ditch dump bin blow get clear clean remove delete",
    discard,
  ],
  ["run apply execute rerun kick push", run],
  ["run rerun use", (phrase) => ({ acts: ["run"], names: pathsIn(phrase, true) })],
  [
    "migrate",
    ({ object, sentence }) =>
      (has(object, "db|database|schema") || isJust(object, "(?:(?:on |in )?(?:prod|production|staging))?")) && {
        acts: ["migrate"],
        stage: stageIn(object, sentence),
      },
  ],
  ["seed backfill insert", ({ object, sentence }) => ({ acts: ["write-data"], stage: stageIn(object, sentence) })],
  [
    "apply",
    ({ object, sentence }) =>
      has(object, "manifests?|terraform|tf|plan|helm|chart|k8s|cluster|§\\d+") &&
      stageIn(object, sentence) && { acts: ["deploy", "configure"], stage: stageIn(object, sentence) },
  ],
  [
    "scale bump",
    ({ verb, object, sentence }) =>
      (verb === "scale" || has(object, "replicas|dynos")) && {
        acts: ["scale"],
        stage: stageIn(sentence.words, sentence),
      },
  ],
  ["restart bounce reboot", operate("restart", "stop")],
  [
    "stop kill shut take turn bring",
    (phrase) =>
      (/^(?:stop|kill)$/.test(phrase.verb) || has(phrase.object, "down|off|offline")) &&
      operate("stop", "restart")(phrase),
  ],
  ["serve expose host bind share start run", serve],
  [
    "keep poll",
    ({ verb, sentence }) =>
      (verb === "poll" || has(sentence.words, "polling|pinging|hitting|calling")) &&
      has(sentence.words, "background|forever|overnight|indefinitely|running") &&
      just("loop"),
  ],
  ["install", () => just("install", "add-dependency")],
  [CHANGING.slice(3, -1).replaceAll("|", " "), change],
  [
    "do go proceed",
    ({ verb, object }) =>
      (verb !== "do" || isJust(object, "it|that|this|both|so|them|all|\\d|option .*")) &&
      !/^(?:through|over|back|look|read)/.test(object) &&
      just("change", "create"),
  ],
];
