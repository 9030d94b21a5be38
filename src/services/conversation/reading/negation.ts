/** Whether a verb is ruled out, by the words around it. A prohibition only leads to an ask, so a doubt means yes. */
import { isOrder } from "./moods.js";
import type { Phrase } from "./phrase.js";
import { verbOf } from "./verbs/index.js";
import { anywhere, ASKS_FIRST, atEnd, either, lastClause, WHEN_DONE, withoutFillers } from "./words.js";

const NEGATES =
  atEnd(`(?:do not|never|lets not)(?: :| (?:you )?dare(?: to)?| , ever ,| under any circumstances| (?:do|make|run) (?:an?|any))?
  neither|(?<!(?:no reason|why) )not to|(?:you|we) (?:should|must|may|can|will|shall) (?:not|never)|(?:should|must) (?:not|never)|(?:^|please |, |but |better )not
  (?:can|could|would) you (?:please )?not|not (?:allowed|permitted|supposed|cleared) (?:for you )?to|(?:forbid|forbidden|prohibited) (?:(?:for )?you )?to|no (?:permission|right) to
  (?:nobody|no one) (?:should|may|is to)|do not (?:even )?(?:attempt|bother) to
  under no circumstances?(?: should you| are you to| may you| ,)?|wait to`);
/** Whoever says these speaks for themselves. */
const WISHES_NOT = atEnd(
  "(?:rather|prefer)(?: that| if)? you (?:did |do )?not|(?<!(?:might|may) )not (?:want|need)(?: that)?(?: you)?(?: to| any)?|no need (?:for you )?to",
);
const NEGATES_NOUN =
  atEnd(`avoid|stop|quit|skip|(?:hold|holding) (?:off|back)(?: on| with)?(?: the| any)?|(?:refrain|abstain) from
  (?:forbidden|prohibited) from|wait (?:with|on|before)|not (?:bother|start|be|go|keep|(?:even )?think (?:about|of))`);
const NO = /(?:^| )(?:no|zero)(?: more| new| further| direct)?$/;

/** Who or what else "does not", in a sentence that only reports. */
const REPORTS =
  atEnd(`i|they|(?<!(?:of|for|after|with) )that|which|who|why|(?:if|when|unless|because|since|why|how) (?:you|we)|how|when|told (?!you)\\w+|tells \\w+
  decided|seems?|tends?`);
/** The sentence supposes a case, or says what some program must do. */
const DESCRIBES =
  /(?:^| )if (?:i|we|they|someone) (?!say|ask|tell)|s(?<!agents) (?:must|should) .* and (?:never|do not)$/;
const CASE_OF_A_PROGRAM = either(`on (?:cancel|submit|save|close|click)|in (?:dry.run|preview|offline|demo|guest) mode
  when (?:offline|disabled|empty|(?:the|a) user (?:clicks|cancels|closes)(?: \\w+)?)`);
/** With more words between the two, the case tells of a bug, and the rule is for the agent. */
const IN_A_PROGRAM = new RegExp(`^${CASE_OF_A_PROGRAM}(?: ,)? (?:do not|never)$`);
const WAITS_FOR_USER = anywhere(`ask|confirm with|check (?:in )?with|show me|let me (?:see|review|look|check)
  (?:get|wait for|you need|obtain|request) (?:\\S+ ){0,3}(?:approval|permission|confirmation|ok|me|go-?ahead)`);

const NEED_NOT_WAIT = anywhere("(?:(?:not|no)(?: need| have)?(?: to)?|never|stop) (?:ask|confirm|check|wait)(?:ing)?");

/** "No pushing" is a rule. "There were no pushes" is not, nor is "no push it", which has lost a comma. */
function isBannedNoun({ form, object }: Phrase, lead: string): boolean {
  const clause = withoutFillers(lastClause(lead).replace(NO, ""));
  if (/\b(?:is|are|was|were|has|have|had|with|shows?|makes?|made|if|when|see|got)\b/.test(clause)) return false;
  if (form !== "plain") return true;
  return (clause === "" || isOrder(clause)) && !/^(?:it|that|this|the|them|these|those|my|all)\b/.test(object);
}

/** "The hooks do not run" has a subject of its own. "Fix the hooks do not push" only lacks a comma. */
function speaksToAgent(subject: string, negation: string): boolean {
  if (/^ ?(?:should|must)/.test(negation)) return /^$|\b(?:claude|agents?|assistants?)$/.test(subject);
  const isPlural =
    /[^si]s$|§\d+$/.test(subject) && !/\b(?:thanks|yes|guys|works|passes|circumstances|happens)$/.test(subject);
  return (
    !REPORTS.test(subject) &&
    !(isPlural && !isOrder(subject) && !/^ ?(?:you|we)/.test(negation)) &&
    !/\bmake sure (?!you\b|to\b)\w/.test(subject)
  );
}

export function isNegated(phrase: Phrase): boolean {
  const { form, sentence } = phrase;
  const lead = withoutFillers(phrase.before);
  if ((form === "plain" ? /\bbefore you$/ : /\bbefore(?: any| each| every)?$/).test(lead))
    return WAITS_FOR_USER.test(sentence.words) && !NEED_NOT_WAIT.test(lead);
  if (DESCRIBES.test(lead) || IN_A_PROGRAM.test(lead)) return false;
  // "Do not just commit, push too" wants more.
  if (/\bnot just$/.test(phrase.before) && /\b(?:too|also|as well)\b/.test(phrase.rest)) return false;
  if (NO.test(lead)) return isBannedNoun(phrase, lead);
  if (form === "gerund" && /\bwithout$/.test(lead)) return lead === "without" || isOrder(sentence.words);
  if (WISHES_NOT.test(lead)) return true;
  const negation =
    (form !== "plain" && NEGATES_NOUN.exec(lead)) ||
    ((form !== "gerund" || phrase.before.endsWith(" go")) && NEGATES.exec(lead));
  if (!negation) return false;
  const subject = /^ ?[,b]/.test(negation[0]) ? "" : withoutFillers(lastClause(lead.slice(0, negation.index)));
  return speaksToAgent(subject, negation[0]);
}

/** "Do not commit, push or deploy": the verbs of a list share its negation. `between` is what parts this verb from the last. */
export function continuesList(between: string, { after }: Phrase): boolean {
  if (/(?:^| )(?:or|nor|\/)(?: git| force)?$/.test(between)) return true;
  const [, lastItem = ""] = /^(?:\S+ ){0,3}?(?:, (?:\S+ ){0,3}?)*(?:or|nor) (?:force )?(\S+)/.exec(after) ?? [];
  const goesOn = verbOf(lastItem) !== undefined;
  return between === "and" || (/(?:^| ),$/.test(between) && goesOn);
}

/** "Do not push without running the tests" is about the tests. "Without asking me" is about the push. */
export function isQualified({ verb, object }: Phrase): boolean {
  if (/^(?:commit|push|merge|deploy)$/.test(verb) && /(?:^| )with (?!--?f|force)/.test(object)) return true;
  if (/^(?:any )?\S+ (?:that )?(?:you|i) (?:were|did|have) not (?:been )?ask/.test(object)) return true;
  const [, condition] = /(?:^| )(?:if|without) (.*)/.exec(object.replace(WHEN_DONE, "")) ?? [];
  return (
    condition !== undefined &&
    !ASKS_FIRST.test(condition) &&
    !/^(?:you can|possible)/.test(condition) &&
    !/\beven if\b/.test(object)
  );
}
