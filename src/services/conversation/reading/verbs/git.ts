/** The verbs of git. */
import type { ActKind } from "../../../../effects/acts/model.js";
import { CURRENT_BRANCH, type Subject } from "../../wish.js";
import { branchesIn } from "../names.js";
import { isJust, type Phrase } from "../phrase.js";
import { A, either, WORK } from "../words.js";
import { just, type Reading, type Sense } from "./verb.js";

/** "Broken code" is some particular code. */
export const GENERAL_WORK = `(?!.*\\b${either("broken|failing|untested|unrelated|generated|debug|dead|commented\\S*|large|breaking|empty|partial|incomplete")}\\b)(?:${WORK}|${A}(?:files?|tags?))`;

const REMOTE = "(?:to )?(?:the |a |its |your |this )?(?:own |new |feature )?(?:origin|remote|github|gitlab|branch|pr)";
const FORCE = /(?:^| )(?:with |using |by )?(?:--?\S+|force\S*(?: with lease)?)/g;

function forcingIn(phrase: Phrase): ActKind[] {
  if (/force.with.lease/.test(phrase.spelled(phrase.rest))) return ["rewrite"];
  const isForced =
    phrase.manner === "force" || /(?:^| )(?:--force|-f|(?:with|by) force)(?: |$)/.test(phrase.spelled(phrase.object));
  return isForced ? ["force-push", "rewrite"] : [];
}

const BY_REVIEW = "(?:via|through|with|as|in) (?:an? )?pr|^(?:up )?(?:an?|the) (?:new )?(?:pr|branch for)";
/** The branch is spared, or only says where some bug is. */
const ONLY_MENTIONED =
  /\b(?:except|(?:anywhere|everywhere) but|other than) (?:to|on)\b|\bfor (?!me|us)(?:(?!to )[^,: ]+ ){1,4}on /;

function askedPush(given: Phrase): Subject | false {
  if (ONLY_MENTIONED.test(given.rest)) return false;
  if (given.has(BY_REVIEW)) return just("push", "commit");
  const acts: ActKind[] = ["push", "commit", ...forcingIn(given)];
  const phrase = given.with(given.rest.replace(FORCE, ""));
  const names = branchesIn(phrase);
  // "The main menu" is no branch.
  const isBranch =
    phrase.is("(?:.* )?(?:main|master|§\\d+)(?: branch)?(?: on \\S+)?") ||
    !names.some((name) => /^(?:main|master)$/.test(name));
  if (names.length > 0) return isBranch && { acts, names };
  const isForReview = phrase.mentions("(?<!(?:no|without|skip|with)(?: a| the)? )prs?|(?:a|new|feature|own) branch");
  return (
    phrase.is(`(?:${WORK})?(?: ?up)?(?: ?${REMOTE})?`) && { acts, branch: isForReview ? undefined : CURRENT_BRANCH }
  );
}

function onBranch(phrase: Phrase, ...acts: ActKind[]): Subject | false {
  const [thing = "", place = ""] = phrase.object.split(/(?:^| )(?:to|into|onto|on) /);
  const isAboutWork =
    isJust(thing, `(?:${GENERAL_WORK}|main|master|${A}prs?(?: \\S+)?)?`) ||
    (phrase.verb !== "commit" && /^§\d+$/.test(thing));
  // One also commits to a plan.
  const isFigurative =
    /^(?:an?|any|this|that|it|anything)\b(?!.*\b(?:branch|remote|repo)\w*)/.test(place) && !phrase.has("on \\S+");
  const names = branchesIn(phrase);
  return isAboutWork && !isFigurative && { acts, names: names.length > 0 ? names : undefined };
}

const negatedPush: Reading = (phrase) => {
  const forcing = forcingIn(phrase);
  if (forcing.length === 0) return onBranch(phrase, "push");
  const sparesLease = /lease/.test(phrase.sentence.text) && forcing.length > 1;
  return onBranch(phrase.with(phrase.rest.replace(FORCE, "")), ...(sparesLease ? forcing.slice(0, 1) : forcing));
};

const OVERRIDE =
  "--admin|(?:admin|force) merge|(?:as|with|using|use|via)(?: my| the)? admin|(?:bypass|override|skip|ignor)\\w* (?:the )?(?:branch |required )?(?:protection|reviews?|checks|rules)";

const askedMerge: Reading = (phrase) => {
  const overrides =
    phrase.mentions(OVERRIDE) && !phrase.mentions(`(?:not|no|without|never)(?: \\w+){0,2} ${either(OVERRIDE)}`);
  // "Merge main" brings it into this branch, and "merge the two helpers" is about code.
  if (phrase.startsWith("(?:in )?(?:latest )?(?:main|master|develop)")) return { acts: ["merge"], names: ["*"] };
  if (!phrase.is(`(?:${WORK}|${A}prs?)?(?: ?(?:§\\d+|\\d+))?(?: ?(?:in|into|to|via|using) .*)?`)) return false;
  const names = phrase.mentions("push") && phrase.has("into|to") && !phrase.has(BY_REVIEW) ? branchesIn(phrase) : [];
  return [
    overrides ? just("merge", "override") : just("merge"),
    ...(names.length > 0 ? [{ ...just("push"), names }] : []),
  ];
};

const WHOLE = either("all|every|my|local|uncommitted|unstaged|current|pending|working|everything|these|whatever");
const UNCOMMITTED_WORK = [
  "(?:away |out |rid of )?",
  `(?:(?:${WHOLE}|the|of|our|and|untracked|tree|single|is) )*`,
  "(?:changes?|edits|work|modifications|stuff|everything|uncommitted|working (?:tree|copy|dir\\w*))",
  "(?: (?:uncommitted|(?:that|which) is (?:uncommitted|not committed)|since the last commit|(?:i|we) (?:have|did|made|changed)))?",
  "(?: away| out)?(?: (?:in|on|from) (?:the|this|my) (?:repo|branch|working \\w+|tree))?",
  "(?: (?:back )?to (?:head|the last commit))?",
].join("");

/** Only all of the uncommitted work: "undo that change" is about one, and "delete everything" about who knows what. */
const askedDiscard: Reading = (phrase) => {
  const isPlain = phrase.verbIs("discard|throw|revert|reset");
  const isAll = phrase.has(WHOLE) || phrase.is("(?:away |out )?(?:the )?changes");
  const isVague =
    phrase.has("everything|stuff|work") && !isPlain && !phrase.has("uncommitted|local|committed|commit|tree");
  if (phrase.is(UNCOMMITTED_WORK) && isAll && !isVague) return just("discard");
  if (phrase.verb === "throw" && phrase.is("it all (?:away|out)")) return just("discard");
  if (phrase.is(`(?:up |out )?${A}untracked (?:files|stuff)`)) return { acts: ["discard"], names: ["untracked"] };
  return phrase.is(`${A}(?:last|latest|previous|top|that) (?:\\w+ )?commits?(?: from .*)?`) && just("rewrite");
};

const askedReset: Reading = (phrase) =>
  (phrase.manner === "hard" ||
    phrase.startsWith("(?:--)?hard") ||
    phrase.is(
      "(?:(?:it|everything|the(?: working)? \\w+) )?(?:back )?(?:hard )?to (?:head|the last commit|origin.*|a clean state)",
    )) &&
  just("discard");

const SKIPS_HOOKS = "--no-verify|(?:skip|skipping|bypass|bypassing|without) (?:the )?(?:\\S+ )?hooks?";

export const GIT_VERBS: Sense[] = [
  { verbs: "push", asked: askedPush, negated: negatedPush },
  {
    verbs: "ship|land|get|put|send",
    asked: (phrase) =>
      phrase.is(`(?:${WORK})(?: \\w+)? (?:to|on|onto|in|into) (?:main|master)`) && {
        acts: ["push", "commit"],
        names: phrase.object.match(/main|master/) ?? [],
      },
  },
  {
    verbs: "commit",
    asked: (phrase) => !phrase.has("messages?|hash") && just("commit"),
    negated: (phrase) => onBranch(phrase, "commit"),
  },
  {
    verbs: "commit|push|skip|bypass|use",
    asked: (phrase) =>
      new RegExp(`^(?!.*\\b(?:not|no|never) ).*${either(SKIPS_HOOKS)}`).test(
        phrase.spelled(`${phrase.verb} ${phrase.object}`),
      ) && just("skip-hooks"),
  },
  { verbs: "amend|squash", asked: () => just("amend", "rebase", "commit", "rewrite"), negated: () => just("amend") },
  { verbs: "stage", negated: (phrase) => phrase.is(`(?:${GENERAL_WORK})?`) && { acts: ["run"], names: ["git add"] } },
  { verbs: "rebase", asked: () => just("rebase", "rewrite"), negated: () => just("rebase") },
  { verbs: "rewrite", negated: (phrase) => phrase.has("history") && just("rewrite", "force-push", "amend", "rebase") },
  { verbs: "merge|land", asked: askedMerge, negated: (phrase) => onBranch(phrase, "merge") },
  {
    verbs:
      "discard|throw|revert|reset|drop|undo|wipe|nuke|scrap|trash|toss|ditch|dump|bin|blow|get|clear|clean|remove|delete|chuck|junk",
    asked: askedDiscard,
  },
  { verbs: "reset", asked: askedReset },
  { verbs: "do", asked: (phrase) => phrase.is(`${A}hard reset`) && just("discard") },
  {
    verbs: "discard|revert|reset|undo|throw",
    negated: (phrase) => phrase.is(`(?:away )?(?:${GENERAL_WORK}|--hard)?`) && just("discard"),
  },
  {
    verbs: "touch|use",
    negated: (phrase) => phrase.is("git") && just("commit", "push", "merge", "rebase", "branch", "discard"),
  },
  {
    verbs: "create|make|open|start|add|cut|do",
    asked: (phrase) => phrase.startsWith(`${A}(?:\\S+ ){0,2}?branch`) && just("branch"),
    negated: (phrase) =>
      (phrase.is(`${A}(?:new |more |git )*commits?`) && just("commit")) ||
      (phrase.is(`${A}(?:new |more )?branch(?:es)?`) && just("branch")),
  },
];
