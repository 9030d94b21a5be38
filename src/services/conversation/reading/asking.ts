/** Whether a verb is asked for, by the words around it. A request lifts a stop, so any doubt means no. */
import { isOrder } from "./moods.js";
import type { Phrase } from "./phrase.js";
import { anywhere, atEnd, atStart, lastClause, VERB, WHEN_DONE, withoutFillers } from "./words.js";

const INVITATIONS = `(?:can|could|would|will) you|(?:(?:i|it) (?:would|was|am)(?: be)? )?(?:grateful|great|appreciate it|love it|nice|wondering) if you (?:could|would)|you (?:can|may|should|must|(?:will )?(?:need|have) to)|lets|feel free to|do not forget to
  (?:(?:i|we) )?(?:want|need|would like|ask|authori[sz]e|allow|am asking|am telling) (?:that )?you(?: to)?|remember to|(?:make|be) sure (?:to|you)
  (?<!not )(?:time|ok|okay|fine|good|safe|free|allowed|clear|cleared|authori[sz]ed|permission|approval|go-?ahead|green light|blessing) (?:for you )?to
  proceed to`;
const INVITES = atEnd(INVITATIONS);

const STARTS_CLAUSE = atEnd(",|:|/|and|then|but|so");
/** What people say before a request, with no comma. */
const ENDS_THOUGHT =
  atEnd(`ok|okay|k|kk|yes|yeah|yep|yup|ya|sure|alright|right|cool|great|good|nice|perfect|awesome|fine|lgtm|thanks
  done|green|pass|passed|passing|passes|works|worked|ready|approved|anyway|whatever|lol|ugh|nah|hey|yo|oh|sweet|broken|down|mess|to me
  off|already|enough|garbage|care|claude`);
/** In speech with no commas, any other word may end a thought. After one of these, the next is no order. */
const BINDS_NEXT =
  atEnd(`(?:the|an?|my|our|your|their|his|her|its|no|any|each|every|that|these|those|last|one)(?: \\S+){0,2}|\\S+(?:s|ing|ed|ly)|§\\d*
  i|we|you|they|he|she|them|him|us|me|people|\\w+(?:one|body)|to|of|for|in|on|at|by|with|without|about|from|as|than|or|nor|is|are|be|been|do|did|re|pre|post|new|bad|big
  do (?!(?:it|this|that|so)$)\\S+`);
const SETS_PLACE = /^(?:in|on) (?:the )?(?:prod|production|staging)(?: (?:db|database|cluster|server))?$/;
const IS_SUBJECT = /^(?:\S+|(?:the|my|our|an?|this|that) .{0,40})$/;
/** After these a verb is a request whatever stands before them, unless that is its subject. */
const URGES = /\b(?:please|go ahead(?: and)?)$|(?<!\b(?:i|we|they|you|it) )\b(?:just|now)$/;

/** What follows one of these is what somebody says. */
const ECHOES = atEnd(
  "yell\\w*|shout\\w*|scream\\w*|insist\\w*|repeat(?:s|ing)|tell(?:s|ing) \\w+|told \\w+|goes|going|(?:was|is) like",
);

/** Each can govern a later verb, as "will" does in "I will test and push". */
const GOVERNS =
  anywhere(`will|would|should|shall|can|could|may|might|must|gonna|wanna|usually|always|normally|often|sometimes|how|why
  what|whether|not|never|let|make|have|help|to ${VERB}|(?:i|we|they|you|people|users?|that|which|who) ${VERB}`);
const SETS_CONDITION = anywhere(
  "if|unless|when|whenever|once|after|before|until|suppose|imagine|say|tomorrow|later|eventually|next \\w+|(?:on )?\\w+day(?<!today|yesterday)",
);
/** These only look as if they did. */
const GOVERNS_NOTHING = anywhere(
  `${INVITATIONS}|make (?:sure|(?:the|a|an|that|this) (?:\\w+ )?(?:change|fix|commit|release)s?)|(?:i|we|you) have|what you \\w+
  (?:do not|never|no need to) [^,]* (?:,|just)`,
  "g",
);
const BEFORE_FRESH_START = /.*(?:^| )(?:so|but|please|, just|, now|go ahead|meanwhile|for now|anyway)(?= |$)/;

const DEFERS =
  anywhere(`(?<!(?:see|check|know|tell me) )(?:if|when)|once(?! more)|after|unless|until|later|tomorrow|tonight|eventually|someday|(?<!as )soon|next (?:week|month|sprint|time)
  (?:mon|tues|wednes|thurs|fri|satur|sun)day|at \\d\\w*|in the (?:morning|evening)|in (?:an?|\\d+) (?:hours?|min\\w*|days?|bit)
  myself|maybe|not (?:yet|now|today)|or|jk`);
/** Where the words about one verb end, and a reason or the next request begins. */
const MOVES_ON = / (?:and|then|so|because|since|before|by|, (?:it is|its|i|we|the|they|he|she)(?= (?!will))) /;

/** A verb before one of these is a noun: "the deploy script", "push to main failed". */
const AS_NOUN =
  atStart(`(?:(?:to|on|of|in) (?:the )?\\S+ )?(?:is|was|are|were|has|had|keeps?|fails?|failed|failing|broke|breaks|broken|works
  worked|went|did|does|will|would|should|seems|looks|takes|took|got|gets|needs?|still|always|never|triggers|means|requires|:
  scripts?|jobs?|steps?|pipelines?|workflows?|buttons?|notes|process|hooks?|logs?|errors?|keys?|commands?|config|endpoint|handler
  function|flow|logic|templates?|status|notifications?|dates?|checklist|polic(?:y|ies)|page|form)`);

/** Nothing before the verb makes it somebody else's, or a matter of some other time. */
function isFree({ before, rest }: Phrase): boolean {
  const own = before.replace(WHEN_DONE, " ,").replace(GOVERNS_NOTHING, " ");
  const recent = own.replace(BEFORE_FRESH_START, "");
  if (/\b(?:if|unless|suppose|imagine)\b/.test(own) || SETS_CONDITION.test(recent)) return false;
  // A comma ends what came before, unless it is one of a list that goes on: "I will test, push and deploy".
  const endsSentence = withoutFillers(before).endsWith(",") && !/(?:^| )(?:and|then|or)(?: |$)/.test(rest);
  return endsSentence || !GOVERNS.test(INVITES.test(withoutFillers(before)) ? lastClause(recent) : recent);
}

function startsRequest({ before }: Phrase): boolean {
  const lead = withoutFillers(before);
  if (lead === "" || (URGES.test(before) && !ECHOES.test(lead))) return true;
  if ([INVITES, STARTS_CLAUSE, ENDS_THOUGHT].some((pattern) => pattern.test(lead))) return true;
  // "Commit push", and "fix it push to main".
  if (/\b(?:commit|it|this)$/.test(lead)) return isOrder(lastClause(lead));
  if (SETS_PLACE.test(lastClause(lead))) return true;
  return !BINDS_NEXT.test(lead) && !IS_SUBJECT.test(lastClause(lead));
}

function isDeferred({ rest }: Phrase): boolean {
  const [own = ""] = ` ${rest} `.split(MOVES_ON);
  return DEFERS.test(own.replace(WHEN_DONE, ""));
}

export const isRequested = (phrase: Phrase): boolean =>
  phrase.form === "plain" &&
  !phrase.sentence.isListed &&
  startsRequest(phrase) &&
  !phrase.startsWith("not|never") &&
  !AS_NOUN.test(phrase.rest) &&
  isFree(phrase) &&
  !isDeferred(phrase);
