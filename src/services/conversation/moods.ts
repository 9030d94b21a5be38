/** Whether a verb in a sentence is asked for, ruled out, or only talked about. The words before it decide. */

/** Alternatives as one group of a regular expression. A line break stands for a `|`. */
export const either = (list: string): string => `(?:${list.replace(/\n */g, "|")})`;

export const CHANGING =
  either(`fix|implement|add|update|change|edit|write|create|make|refactor|rename|remove|delete|move|apply
  address|replace|rewrite|clean|tidy|use|build|revert|switch|extract|split|modify|touch|bump|set|handle|convert|drop|put|improve
  simplify|adjust|tweak|correct|patch|resolve|restore|undo|finish|port|wire|document|format|rework`);

const OTHER_VERBS =
  either(`commit|push|merge|rebase|deploy|publish|release|ship|send|email|run|test|check|review|look|read|tell
  explain|show|find|see|try|do|go|get|take|keep|let|open|start|stop|restart|install|migrate|tag|save|click|call|pull|upload
  download|verify|wait|ask|investigate|figure|compare|list|describe|summarize|draft|prepare|stage|lint|log|validate|generate
  fetch|submit|approve|refund|charge|scale|post|reply|notify|work|think|give|help|continue|proceed|debug|analyze|plan`);

const VERB = `(?:${CHANGING}|${OTHER_VERBS})`;
const BREAK = either(",|:|and|then|but|so");
const FILLER =
  either(`please|just|now|also|first|finally|quickly|immediately|directly|simply|actually|really|definitely|ever|even
  still|git|go ahead and|go ahead|go and|go|try to|try and|manually|automatically|auto|accidentally|yet|safely|kindly`);

const atEnd = (pattern: string): RegExp => new RegExp(`(?:^| )${pattern}$`);
const anywhere = (pattern: string): RegExp => new RegExp(`(?:^| )${pattern}(?: |$)`);

const FILLERS = new RegExp(`(?:(?:^| )${FILLER})+$`);

/** Words that make the next verb a request. */
const INVITES = atEnd(
  either(`(?:can|could|would|will) you|you (?:can|may|should|need to|have to)|(?:i|we) (?:want|need|would like) you to|lets
  feel free to|do not forget to|remember to|(?:make|be) sure (?:to|you)|(?<!not )(?:time|ok|okay|fine|good|safe|free|allowed|clear|cleared|permission) to`),
);
/** What people say before a request, with no comma. */
const ENDS_THOUGHT = atEnd(
  either(`ok|okay|k|kk|yes|yeah|yep|yup|ya|sure|alright|right|cool|great|good|nice|perfect|awesome|fine|lgtm|thanks|done|green|pass
  passed|passing|passes|works|worked|ready|approved|anyway|whatever|lol|ugh|nah|hey|yo|sweet|it|this|that|me|broken|down|mess`),
);

/** Each can govern a later verb, as "will" does in "I will test and push". */
const GOVERNS = new RegExp(
  `(?:^| )(?:${either(`will|would|should|shall|can|could|may|might|must|gonna|wanna|usually|always|normally|often|sometimes|how|why
  what|whether|when|if|unless|once|after|before|until|not|never|let|make|have|help`)}|to ${VERB}|(?:i|we|they|you|people|users?|that|which|who) ${VERB})(?= |$)`,
  "g",
);
const STARTS_AFRESH = new RegExp(`.*(?:^| )${either("so|but|please|, just|, now|go ahead|meanwhile|for now")}(?= |$)`);

/** Conditions that the agent meets by doing its work. Any other leaves the decision open. */
const WHEN_DONE = new RegExp(
  `(?:^| )${either("if|when|once|after|as soon as|assuming")} (?:(?:the|all|your?|it|its|that|this|they|everything|tests?|checks?|ci|build|lint|is|are|have|has|go|goes|comes?|back|still|looks?) )*${either(`done|finished|finish|ready|green|pass|passes|passing|works|fixed|builds|good|ok|clean|succeeds|that`)}(?= |$)`,
  "g",
);
const DEFERS = anywhere(
  either(`if|when|once|after|unless|until|before|later|tomorrow|tonight|eventually|someday|soon|next (?:week|month|sprint|time)
  (?:on|this|next) (?:mon|tues|wednes|thurs|fri|satur|sun)day|(?:mon|tues|wednes|thurs|fri)day|at \\d\\w*|in the (?:morning|evening)
  in (?:an?|\\d+) (?:hours?|min\\w*|days?|bit)|myself|maybe|not (?:yet|now|today)|or|jk`),
);

const QUESTION = new RegExp(
  `^(?:${either("ok|okay|so|and|but|also|hey|hmm|wait|btw|,|quick|question|:")} )*${either(`how|why|what|where|which|who|whether|is|are|was|were|does|did|has|have (?:you|we|i)|do (?:you|we|i)
  should|shall|(?:can|could|would|will|may) (?:i|we|it|this|that|the)|when (?:do|did|does|will|should|can|is)`)} `,
);
const POLITE = anywhere("(?:can|could|would|will) you");

const NEGATES = atEnd(
  either(`do not|never|not to|(?:you|we) (?:should|must|may|can|will|shall) (?:not|never)|(?:should|must) (?:not|never)|lets not
  (?:can|could|would) you (?:please )?not|rather you (?:did )?not|better not|not (?:want|need) (?:you )?to|no need to|not allowed to
  do not (?:you )?dare|under no circumstances?(?: should you| ,)?|wait to|do not (?:do|make|run) (?:an?|any)`),
);
const NEGATES_NOUN = atEnd(
  either(
    `avoid|stop|quit|skip|(?:hold|holding) off(?: on| with)?(?: the)?|refrain from|wait (?:with|on|before)|not (?:bother|start|be|go)|not want you`,
  ),
);
/** Who or what else "does not", in a sentence that only reports. */
const REPORTS = atEnd(
  either(`i|they|that|which|who|why|(?:if|when|unless|because|since|why|how) (?:you|we)|(?:it|that|this|they) (?:should|must|can|will)
  (?:how|when|told \\w+|tells \\w+|decided|seems?|tends?)`),
);
export const ASKS_FIRST = anywhere(
  either(`ask|asking|asked|asks|permission|approval|approve|approves|approved|confirm|confirming|confirmation|explicit|explicitly|told|tell|say|says
  request|requests|requested|instructed|consent|(?:check|checking) (?:in )?with|(?:i|me|my|user|user's)|discuss|discussing|discussion|sign-?off`),
);

const WAITS_FOR_USER = anywhere(
  either(
    `ask|confirm with|check (?:in )?with|(?:get|wait for|you need|obtain|request) (?:\\S+ ){0,3}(?:approval|permission|confirmation|ok|me)`,
  ),
);
/** The sentence supposes a case, or says what some program must do. */
const DESCRIBES =
  /(?:^| )if (?:i|we|they|someone) (?!say|ask|tell)|(?<!\b(?:you|we|agent|assistant)s?)(?<=s) (?:must|should) .* and (?:never|do not)$/;

const STARTS_WITH_ORDER = new RegExp(`^(?:(?:${FILLER}|ok|okay|yes|,|lets|(?:can|could) you) )*${VERB}(?: |$)`);

const lastClause = (before: string): string => before.replace(new RegExp(`.*(?:^| )${BREAK}(?: |$)`), "");

export const isQuestion = (words: string): boolean =>
  (QUESTION.test(words) || words.endsWith("?")) && !POLITE.test(words);

/** The sentence tells the agent to do something, and does not describe. */
export const isOrder = (words: string): boolean => STARTS_WITH_ORDER.test(words) || POLITE.test(words);

/** Nothing before this point makes the next verb somebody else's, or a matter of some other time. */
function isFree(before: string): boolean {
  const own = before
    .replace(WHEN_DONE, " ,")
    .replace(
      /\b(?:can|could|would|will) you\b|\byou (?:can|may|should)\b|\b(?:want|need|like) you to\b|\b(?:not forget|remember|free) to\b|\bmake (?:sure|(?:the|a|an|that|this) (?:\w+ )?(?:change|fix|commit|release)s?)\b|\b(?:i|we) have\b/g,
      "",
    )
    .replace(/(?:^| )(?:do not|never|no need to) [^,]* (?:,|just)(?= |$)/g, "");
  return (
    !/(?:^| )(?:if|unless|whenever|suppose|imagine)(?: |$)/.test(own) &&
    own.replace(STARTS_AFRESH, "").search(GOVERNS) < 0
  );
}

/** For a verb in its plain form. `follows` says that another such verb stands right before it, as in "commit push". */
export function isRequested(before: string, follows: boolean): boolean {
  const lead = before.replace(FILLERS, "");
  const invitation = INVITES.exec(lead);
  if (invitation) {
    const rest = lead.slice(0, invitation.index);
    return isFree(lastClause(rest)) && !/(?:^| )(?:if|unless|when|once|after)(?: |$)/.test(rest.replace(WHEN_DONE, ""));
  }
  const isStart =
    lead === "" ||
    follows ||
    atEnd(`(?:${BREAK}|/)`).test(lead) ||
    ENDS_THOUGHT.test(lead) ||
    /\b(?:please|go ahead(?: and)?)$/.test(before) ||
    (lead !== before && /\b(?:just|now)$/.test(before) && !/\b(?:i|we|they|you|it)$/.test(lead));
  return isStart && isFree(before);
}

/** The words after a request put it off, or make it hang on something. */
export const isDeferred = (after: string): boolean => DEFERS.test(after.replace(WHEN_DONE, ""));

/** "Do not push without running the tests" is about the tests. "Without asking me" is about the push. */
export function isQualified(object: string): boolean {
  const [, condition] = /(?:^| )(?:if|without) (.*)/.exec(object.replace(WHEN_DONE, "")) ?? [];
  return condition !== undefined && !ASKS_FIRST.test(condition) && !/^(?:you can|possible)/.test(condition);
}

const LOOKS =
  either(`look|see|check|review|read|think|talk|discuss|know|understand|plan|investigate|find|figure|verify|test|run
  compare|wait|ask|be|have|get|not|keep|continue|focus|commit|push|list|explain|dig|debug|confirm|validate|go through|go over`);
const PROPOSES = anywhere(
  `(?:^(?:\\S+ ){0,3}(?:can|could) we|(?:i|we) (?:would like|want|need) to|we should|lets|time to)(?: ${FILLER})* (?!${LOOKS}(?: |$))[a-z]+`,
);

/** Any proposal to do more than look. It ends "read-only", and lifts no other stop. */
export const proposesChange = (words: string): boolean =>
  (PROPOSES.test(words) && !/^(?:how|what|why|where)\b/.test(words)) || /^(?:execute|implement)\b/.test(words);

export type Form = "plain" | "gerund" | "noun";

export function isProhibited(before: string, form: Form, sentence: string): boolean {
  const lead = before.replace(FILLERS, "");
  if (form === "plain" ? /(?:^| )before you$/.test(lead) : /(?:^| )before(?: any)?$/.test(lead))
    return WAITS_FOR_USER.test(sentence);
  if (DESCRIBES.test(lead)) return false;
  if (/(?:^| )(?:no|zero)(?: more| new| further| direct)?$/.test(lead)) {
    const clause = lastClause(lead)
      .replace(/ ?(?:no|zero)(?: \w+)?$/, "")
      .replace(FILLERS, "");
    return (
      !/\b(?:is|are|was|were|has|have|had|with|shows?|makes?|made|if|when|see|got)\b/.test(clause) &&
      (clause === "" || form !== "plain" || isOrder(clause))
    );
  }
  if (form === "gerund" && /(?:^| )without$/.test(lead)) return lead === "without" || isOrder(sentence);
  const negation =
    (form === "plain" ? null : NEGATES_NOUN.exec(lead)) ?? (form === "gerund" ? null : NEGATES.exec(lead));
  if (!negation) return false;
  const subject = lastClause(lead.slice(0, negation.index)).replace(FILLERS, "");
  if (/^ ?(?:not (?:want|need)|rather)/.test(negation[0])) return true;
  if (/^ ?(?:should|must)/.test(negation[0])) return /^$|\b(?:claude|agents?|assistant)$/.test(subject);
  // "The hooks do not run" has a subject. "Fix the hooks do not push" only lacks a comma.
  const hasSubject =
    /[^si]s$|§\d+$/.test(subject) &&
    !/\b(?:thanks|yes|guys|works|passes|circumstances)$/.test(subject) &&
    !isOrder(subject);
  return !REPORTS.test(subject) && !hasSubject && !/\bmake sure (?!you\b|to\b)\w/.test(subject);
}
