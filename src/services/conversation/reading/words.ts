/** Lists of words, as parts of regular expressions over a sentence's `words`. */

/** Alternatives as one group. A line break stands for a `|`. */
export const either = (list: string): string => `(?:${list.replace(/\n */g, "|")})`;

export const atStart = (list: string): RegExp => new RegExp(`^${either(list)}(?: |$)`);
export const atEnd = (list: string): RegExp => new RegExp(`(?:^| )${either(list)}$`);
export const anywhere = (list: string, flags = ""): RegExp => new RegExp(`(?:^| )${either(list)}(?= |$)`, flags);

export const CHANGING_VERBS = `fix|implement|add|update|change|edit|write|create|make|refactor|rename|remove|delete|move|apply
  address|replace|rewrite|clean|tidy|use|build|revert|switch|extract|split|modify|touch|bump|set|handle|convert|drop|put|improve
  simplify|adjust|tweak|correct|patch|resolve|restore|undo|finish|port|wire|document|format|rework`;

export const LOOKING_VERBS = `look|see|check|review|read|think|talk|discuss|know|understand|plan|investigate|find|figure|verify|test
  run|compare|wait|ask|get|keep|continue|focus|list|explain|dig|debug|confirm|validate|tell|show|describe|summarize|analyze`;

export const VERB =
  either(`${CHANGING_VERBS}|${LOOKING_VERBS}|commit|push|merge|rebase|deploy|publish|release|ship|send|email|try
  do|go|take|let|open|start|stop|restart|install|migrate|tag|save|click|call|pull|upload|download|draft|prepare|stage|lint|log
  generate|fetch|submit|approve|refund|charge|scale|post|reply|notify|work|give|help|proceed`);

/** They stand before a verb, and change nothing about it. */
export const FILLER =
  either(`please|just|now|also|first|finally|quickly|immediately|directly|simply|actually|really|definitely|ever
  even|still|git|go ahead and|go ahead|go and|go|try to|try and|manually|automatically|auto|accidentally|yet|safely|kindly|absolutely
  fucking|freaking|bloody|damn|straight|um|uh|like|basically|maybe not|afterwards?|lastly|next`);

/** An article or the like, if there is one, with its space. */
export const A = `(?:${either("(?:all |any )?(?:of )?(?:the|my|our|your|these|those)|this|that|any|all|a|an")} )?`;

/** The work at hand, as against some particular thing. */
export const WORK =
  either(`it|(?:this|that)(?: one)?|them|these|those|everything|anything|all|stuff|what (?:you|we) \\w+
  ${A}(?:\\S+ ){0,2}?(?:changes?|work|fix|fixes|hotfix|commits?|code|branch|patch|feature|updates?|edits?|result|thing|lot)`);

export const PRODUCTION = "(?:prod|production|live)";

/** The user's own say is what is waited for. */
export const ASKS_FIRST =
  anywhere(`ask|asking|asked|asks|permission|approval|approves?|approved|confirm|confirming|confirmation
  explicit|explicitly|told|tell|says?|requests?|requested|instructed|consent|(?:check|checking) (?:in )?with|i|me|my|user|user's
  discuss|discussing|discussion|sign-?off`);

/** Conditions that the agent meets by doing its work. Any other leaves the decision open. */
export const WHEN_DONE = anywhere(
  `after that|(?:if|when|once|after|as soon as|assuming) (?:${either(
    "the|all|your?|it|its|that|this|they|everything|tests?|suite|checks?|ci|build(?:'s)?|lint|is|are|have|has|go|goes|comes?|back|still|looks?",
  )} )*${either("done|finished|finish|ready|green|pass|passed|passes|passing|works|fixed|builds|good|ok|fine|clean|succeeds")}(?! (?:to|with|by|for)\\b)`,
  "g",
);

const FILLERS = new RegExp(`(?:(?:^| )${FILLER})+$`);
const BEFORE_LAST_CLAUSE = /.*(?:^| )(?:,|:|and|then|but|so)(?: |$)/;

export const withoutFillers = (before: string): string => before.replace(FILLERS, "");
export const lastClause = (before: string): string => before.replace(BEFORE_LAST_CLAUSE, "");
