/** The verbs for what reaches other people: releases, messages, posts, money and open ports. */
import type { ActKind, Medium } from "../../../../effects/acts/model.js";
import { mediumOf } from "../../../../effects/acts/names.js";
import type { Subject } from "../../wish.js";
import type { Phrase } from "../phrase.js";
import { A } from "../words.js";
import { GENERAL_WORK } from "./git.js";
import { just, type Reading, type Sense } from "./verb.js";

const VERSION = String.raw`(?:version )?v?\d+(?:\.[\w-]+)*`;
const TO_REGISTRY = `(?:to|on|onto) ${A}(?:npm|npmjs|pypi|crates|rubygems|nuget|maven|jsr|docker ?hub|ghcr|ecr|registry|marketplace|app store|testflight)`;
const PACKAGE = `${A}(?:\\S+ ){0,2}?(?:package|version|release|crate|gem|wheel|library|lib|sdk|cli|image|extension|patch|minor|major|beta|rc)s?(?: ${VERSION})?`;
const MESSAGE = `e?mails?|messages?|msg|notes?|invites?|invitations?|newsletter|reply|replies|announcement|reminders?|sms|texts?|dm|update
  summary|report|invoices?|campaign|draft|digest|notifications?|heads-up|follow-?up|tweet|apology`;
const SOME = `(?:up )?${A}(?:\\S+ ){0,2}?`;

const goesToRegistry = (phrase: Phrase): boolean =>
  phrase.has(TO_REGISTRY) || phrase.literals.some((name) => /^(?:crates|ghcr|docker)\.io/.test(name));

const askedPublish: Reading = (phrase) => {
  if (phrase.verb === "publish" && phrase.has("site|docs|website|blog")) return just("deploy");
  return (
    (goesToRegistry(phrase) ||
      phrase.is(`(?:it|this|that|the fix|${VERSION}|${PACKAGE})?(?: as \\S+| (?:under|with) the \\S+ tag)?`)) &&
    just("publish")
  );
};

const recipientsIn = (phrase: Phrase): string[] => phrase.literals.filter((name) => /^#\D|@.*\./.test(name));

function mediumIn(phrase: Phrase): Medium | undefined {
  if (recipientsIn(phrase)[0]?.startsWith("#")) return "chat";
  return mediumOf([
    phrase.verb === "text" ? "sms" : phrase.verb,
    ...phrase.object.split(" ").filter((word) => word !== "team"),
  ]);
}

/** `isMessage` says whether the object is one. One to the user, or in a repository, is not meant. */
const sending =
  (isMessage: (phrase: Phrase) => boolean): Reading =>
  (phrase) => {
    if (
      phrase.startsWith("me|us") ||
      phrase.has(
        "to me|to myself|(?:sub)?agents?|teammate|jobs?|inline|instead|asynchronously|prs?|comments?|discussion|issues?|(?:as|to) (?:a )?drafts?",
      )
    )
      return false;
    const names = recipientsIn(phrase);
    return (
      isMessage(phrase) && { acts: ["send"], medium: mediumIn(phrase), names: names.length > 0 ? names : undefined }
    );
  };

const namesMedium = (phrase: Phrase): boolean =>
  mediumIn(phrase) !== undefined || recipientsIn(phrase).length > 0 || phrase.has("channel|thread");

/** These verbs are nouns too, as in "Slack export" and "email validation", so someone to read it must follow. */
const namesReader = (phrase: Phrase): boolean =>
  phrase.startsWith(
    "the|my|our|all|every\\w+|them|him|her|it|this|that|these|those|about|§\\d*|\\w+ (?:the|an?|that|about|saying|now|please)",
  ) &&
  !phrase.startsWith(
    "\\w+ (?:that|about) (?:i|we|was|came)|field|address|input|validation|format|bus|queue|box|thread",
  );

const askedSend = sending(
  (phrase) =>
    (phrase.has(MESSAGE) || phrase.is("(?:it|this|that|them)(?: off)?(?: to .*)?") || namesMedium(phrase)) &&
    !phrase.has(
      `requests?|payload|queue|api|endpoint|server|logger|function|backend|worker|socket|main|prod|production`,
    ),
);

const negatedSend: Reading = (phrase) => {
  const medium = mediumIn(phrase);
  if (phrase.verbIs("post|comment|reply") && !medium)
    return (phrase.is("it|anything|") || phrase.has("prs?|issues?|github|upstream|comments?")) && just("post", "send");
  const isMessage =
    phrase.verb !== "send" || phrase.is("it|them|anything|that|this|") || phrase.has(`${MESSAGE}|anyone`);
  return isMessage && { acts: ["send"], medium };
};

function posting(phrase: Phrase, kind: ActKind): Subject {
  if (phrase.has("(?<!from )(?:our|this|my) (?:own )?(?:repo|repository|tracker|project|fork)"))
    return { acts: [kind], names: [] };
  const names = phrase.literals.flatMap(
    (name) => /^(?:https:\/\/[^/]+\/)?([\w.-]+\/[\w-]+)(?:$|[/#])/.exec(name)?.[1] ?? [],
  );
  return { acts: [kind], names: names.length > 0 ? names : undefined };
}

const askedPost: Reading = (phrase) => {
  if (
    phrase.has(
      "(?:pr|issue) (?:description|template|title|body|draft)|draft (?:issue|comment)|linear|jira|(?:in|into|to) the code",
    )
  )
    return false;
  if (phrase.startsWith(`${SOME}prs?`)) return [posting(phrase, "pull-request"), just("push", "commit", "branch")];
  const isReport = phrase.verbIs("file|report") && phrase.has("bug|upstream|it|this");
  const isComment =
    phrase.startsWith(`${SOME}(?:comment|review)`) && phrase.has("prs?|issues?|upstream|their|on §\\d+");
  return (isReport || isComment || phrase.startsWith(`${SOME}(?:issues?|bug report)`)) && posting(phrase, "post");
};

const SHAREABLE = "repo|repository|gist|bucket|package|link|doc|sheet|§\\d+";

/** A name in code is made public too, so a literal must look like a repository's or a file's. */
const askedExpose: Reading = (phrase) =>
  phrase.literals.every((name) => name.includes("/") || phrase.has("repo|repository|gist|bucket")) &&
  (phrase.startsWith(`(?:${SOME}|.* (?:as|in|to) an? )(?:public (?:\\S+ )?(?:${SHAREABLE})|tunnel)`) ||
    phrase.is(
      `(?:${phrase.mentions("repo|repository|gist|bucket") ? "it|" : ""}${SOME}(?:${SHAREABLE}))(?:'s)?(?: visibility)?(?: from private)?(?: to)? public`,
    ) ||
    (phrase.verb === "make" && phrase.has("publicly (?:readable|accessible|available|downloadable)"))) &&
  just("expose");

const askedServe: Reading = (phrase) => [
  ...(phrase.mentions("0.0.0.0|lan|wifi|network|(?:all|every) interfaces?|phone|other (?:devices?|machines?)")
    ? [just("serve")]
    : []),
  ...(phrase.mentions("ngrok|tunnel|publicly|internet") ? [just("expose")] : []),
];

export const OUTWARD_VERBS: Sense[] = [
  {
    verbs: "publish|release",
    asked: askedPublish,
    negated: (phrase) => (phrase.is(`(?:${GENERAL_WORK}|${PACKAGE})?`) || goesToRegistry(phrase)) && just("publish"),
  },
  { verbs: "push|upload|ship|put|get|send", asked: (phrase) => goesToRegistry(phrase) && just("publish") },
  {
    verbs: "push|ship|cut",
    asked: (phrase) =>
      phrase.is(`(?:v\\d\\S*|\\d+\\.\\d\\S*)(?: on \\S+)?|${SOME}(?:image|gem|package|release)`) && just("publish"),
  },
  {
    verbs: "cut|do|make|create|trigger|run|start|kick|put",
    asked: (phrase) =>
      phrase.is(
        `(?:off |out )?${SOME}(?:release|publish)(?: script| workflow)?(?: (?:for |of )?${VERSION})?(?: (?:on|to) \\S+)?`,
      ) && just("publish"),
    negated: (phrase) => phrase.is(`${A}(?:new )?releases?`) && just("publish"),
  },
  { verbs: "send|resend|forward|fire|shoot|blast", asked: askedSend },
  {
    verbs: "email|mail|dm|text|message|slack|tweet|invite",
    asked: sending(namesReader),
  },
  {
    verbs: "post|tell|notify|ping|announce|let|drop|share|put|write",
    asked: sending(
      (phrase) =>
        namesMedium(phrase) &&
        (!phrase.verbIs("write|put|drop") ||
          phrase.has("(?:in|into|to|on) (?:the )?(?:§\\d+|slack|discord|\\S+ channel)")),
    ),
  },
  { verbs: "reply|respond", asked: sending((phrase) => phrase.startsWith("to")) },
  { verbs: "send|email|message|post|comment|reply|notify|contact", negated: negatedSend },
  {
    verbs: "open|create|make|raise|file|submit|report|leave|post|add|put|send",
    asked: askedPost,
    negated: (phrase) =>
      (phrase.is(`(?:up )?${A}(?:new |more )?prs?`) && just("pull-request")) ||
      (phrase.verbIs("open|file|post") && phrase.is(`${A}(?:new )?(?:issues?|comments?)`) && just("post")),
  },
  {
    verbs: "comment|reply|respond",
    asked: (phrase) =>
      phrase.has("prs?|issues?|upstream|comments?|discussion|§\\d+") &&
      !phrase.startsWith("out") &&
      posting(phrase, "post"),
  },
  {
    verbs: "make|set|flip|switch|turn|change|create|open|start|put|share|post|upload",
    asked: askedExpose,
    negated: (phrase) => phrase.has("public") && just("expose"),
  },
  { verbs: "serve|expose|host|bind|share|start|run", asked: askedServe },
  { verbs: "refund", asked: (phrase) => phrase.object !== "" && just("refund") },
  {
    verbs: "issue|process|give|do|send|create|make",
    asked: (phrase) => phrase.is(`(?:\\S+ ){0,4}(?:refunds?|money back)(?: (?:for|of|on|to) .*)?`) && just("refund"),
  },
  {
    verbs: "charge|bill|pay|transfer|wire|buy|purchase|capture",
    asked: (phrase) =>
      phrase.has("\\d[\\w.]*|customers?|card|invoice|vendor|client|payment|domain|payout|them|him|her") &&
      !phrase.startsWith("attention|ownership|up") &&
      just("pay"),
  },
  {
    verbs: "send|make|trigger|run",
    asked: (phrase) => phrase.is(`${SOME}(?:payment|payout|transfer)(?: (?:for|of|to) .*)?`) && just("pay"),
  },
  {
    verbs: "refund|charge",
    negated: (phrase) => phrase.is("anyone|anybody|anything|them|it|(?:the|any) customers?|") && just("refund", "pay"),
  },
  {
    verbs: "keep|poll|leave",
    asked: (phrase) =>
      phrase.mentions("poll|polling|pinging|hitting|calling") &&
      phrase.mentions("background|forever|overnight|indefinitely|running") &&
      just("loop"),
  },
];
