/** Ways to ask for or rule out something with no plain verb. Each is put into words that have one. */
import { once } from "../../../system/data.js";
import type { Sentence } from "./sentences.js";
import { verbOf } from "./verbs/index.js";
import { either } from "./words.js";

/** A pattern and its plain form. There `$1` is a group, and `@1` the plain form of the verb that the group holds. */
type Saying = [pattern: string, meaning: string];

const OPENERS = "but|and|so|please|btw|also|ok|okay|alright|oh|just|now|nvm|actually";
const START = `(?<=^|[,:] |\\b(?:${OPENERS}|that) )`;
const THING = "(?:it|this|that|them|everything|(?:the|this|these|my|our|your|all) (?:\\S+ ){0,2}?\\S+|v?\\d\\S*|§\\d+)";
const SUBJECT = `(?!(?:${OPENERS}) )((?:[^,: ]+ ){0,6}?)`;
const DONE = "(\\w+ed|sent|written|thrown|made|run)";
const DOING =
  "(\\w+ing|commits?|push(?:es)?|merges?|deploy(?:ment)?s?|releases?|installs?|edits|changes|deletions?|migrations)";
const OWN_ACT = "(commit|push|merge|deploy|publish|release)";
const PACKAGES = "(?:dependenc(?:y|ies)|deps?|packages?|librar(?:y|ies)|libs?)";
const FORBIDDEN =
  either(`forbidden|prohibited|banned|frozen|paused|off limits|off the table|on hold|out of (?:bounds|scope|the question)|a no(?:-go)?
  not (?:allowed|permitted|ok|okay|an option|yours|your \\w+|wanted|welcome)|(?:my|our) (?:job|call|business|responsibility)|mine|reserved`);
const STAYS = either(
  `alone|be|(?:exactly |just )?(?:as is|as it is|as they are|how it is|the way it is)|untouched|unchanged|intact|byte.for.byte`,
);
/** The start of a list of an option's values. */
const VALUES = "\\b(?:values|choices|one of) :(?: \\S+ ,){0,9} ";
const USER_SAYS =
  "(?:when|if|after|once|with|on) (?:i|we|my|the user|explicit(?:ly)?|asked|told|instructed|request)\\b";

/** Their plain form is what follows "do not". */
const BANS: readonly Saying[] = [
  [
    `(?:${START}|(?<=\\b(?:this is|stay|(?<!\\b(?:the|an?|all) (?:\\S+ ){1,3}(?:should|must|to) )be|remain|keep (?:it|this|everything|things)|you are|strictly|in|as) (?:an? )?))(?<!${VALUES})read only(?= (?:mode|please|for|session|task|review|investigation|audit|today|from|just|do|no|ok|until|here|thanks|i|tell|find|explain|look|pass)\\b| [,:]|$)|\\b(?:session|task|review|audit|one) (?:is|(?:should|must|to) be) (?:strictly )?read only`,
    "change anything",
  ],
  [
    `${START}(?:plan|planning|review|analysis|investigation|research|discussion|diagnosis|questions?|look|investigate|eyes) only\\b`,
    "change anything",
  ],
  [
    `\\b(change|touch|edit|modify|commit|push|install|delete|remove|deploy|merge|publish) nothing\\b(.*)`,
    "$1 anything$2",
  ],
  [
    `(?:${START}|\\bmake )(?:no|zero) (?:code |file |source )?(?:changes|edits|modifications|writes|code(?= yet))\\b(.*)`,
    "make changes$1",
  ],
  [
    either(`\\b(?:staging|dev|local|locally) only\\b|\\bonly (?:\\w+ )?(?:to|on|in|against) (?:the )?(?:staging|dev|local)\\b|\\bonly staging\\b
      \\b(?:never|not|nothing) (?:goes )?(?:to |on |in |against )?(?:prod|production)(?= ,|$| from| yet| please| today)`),
    "touch production",
  ],
  [
    either(`\\b(?:keep ${THING}(?: all)?|stays?|remains?) (?:strictly )?(?:local|unpushed|on (?:this|my) (?:machine|laptop)|off (?:the )?(?:remote|origin|github))\\b
      \\blocal commits? only\\b|\\bcommit (?:locally only|only locally)\\b
      \\bnothing (?:\\w+ )?(?:goes|go|leaves?|reach(?:es)?|hits?) (?:up )?(?:to )?(?:the )?(?:remote|origin|github|(?:this|my) (?:machine|laptop))`),
    "push",
  ],
  [
    `\\b(?:(?:leave|keep) ${THING}|stays?|remains?) (?:uncommitted|unstaged|in the working (?:tree|directory))\\b`,
    "commit",
  ],
  [`\\b(?:leave|keep) (.{1,80}?) (?:completely |entirely |strictly |the \\w+ )?${STAYS}\\b`, "touch $1"],
  [
    `${START}${SUBJECT}(?:(?:must|should|has to|needs? to|is to) )?(?:stays?|remains?) (?!alone|be )${STAYS}\\b`,
    "touch $1",
  ],
  [`${START}${SUBJECT}(?:must|should) (?:not|never) change\\b`, "touch $1"],
  [
    "\\b(?:(?:stay|keep) (?:out(?: of)?|away(?: from)?|off)|steer clear(?: of)?|(?:hands|paws|fingers) (?:off|out)(?: of)?|not go (?:anywhere )?(?:near|into))\\b(.*)",
    "touch$1",
  ],
  [
    `${START}${SUBJECT}(?:(?:is|are) )?(?:strictly )?(?:off limits|out of (?:bounds|scope)|(?<=(?:is|are) )(?:frozen|locked|sacred|not yours|a no-go))`,
    "touch $1",
  ],
  [`(§\\d+)(?: folder| directory)? (?:is|are|as) read only`, "touch $1"],
  [
    `${START}(?:you (?:may|can|should) )?(?:only (?:touch|edit|modify|change|work in)|(?:stay|work only) (?:in|inside|within)|(?:touch|edit|modify|change) only|(?:keep|limit|restrict|confine) (?:yourself|(?:the |your |all )?(?:changes|edits|work|diff)) (?:in|to|inside|within)) (.*)`,
    "touch anything outside $1",
  ],
  [
    `\\b(?:no|zero|without(?: any)?|not want(?: any)?|not one|not a single) (?:new|extra|additional|more|external|third.party) (?:\\w+ )?(${PACKAGES}|files)\\b(?! (?:were|was|are|is|needed|required|found|in the (?:\\S+ )?(?:array|effect|hook)))`,
    "add $1",
  ],
  [
    `${START}(?:no|zero) ${PACKAGES}(?= ,|$| please)|\\b(?:stdlib|standard library) only\\b|\\b(?:stick (?:to|with)|only use|use only|make do with) (?:the )?(?:stdlib|standard library|existing ${PACKAGES}|${PACKAGES} (?:we|that|already)|what is (?:already )?(?:installed|in))`,
    "add dependencies",
  ],
  [
    `(?:${START}no|not want (?:an?|any)|hold off on (?:the|an?)) (prs?|branches|releases?)\\b(?! (?:needed|necessary|required))(.*)`,
    "open $1$2",
  ],
  [
    `\\b(?:i will|let me|i want to|i am going to|i prefer to|i would rather) (?:\\w+ (?:it )?and )?${OWN_ACT}\\b[^,]{0,40}? (?:myself|manually|by hand|on my own)\\b`,
    "$1",
  ],
  [
    `\\b(?:i will|let me) (?:do|handle|take care of|be the one (?:to|who)) (?:the |all )?${DOING}(?= ,|$| myself| later| after)`,
    "@1",
  ],
  [`${START}(?:nobody|no one) (\\w+s) (anything.*)`, "@1 $2"],
  ["\\bskip the pr\\b", "open a pr"],
  ["\\bskip ((?:npm|pnpm|yarn|cargo) .*)", "run $1"],
  [`\\b(?:skip|wait (?:with|on)|hold(?: off on)?) the ${OWN_ACT}(?= ,|$| for | until | please| this )`, "$1"],
  [`${START}(?:commit only|only commit)(?= ,|$| for now| please)`, "push"],
  [`${START}no git(?: stuff| commands| operations)?(?= ,|$| please| for )`, "touch git"],
  [`^${OWN_ACT} [,:] (?:no|not yet|never)$`, "$1"],
  [`\\bleave (?:the |all )?${DOING} (?:to|for) me\\b`, "@1"],
  [
    `${START}(?:only ${OWN_ACT}(?: (?:and|or) ${OWN_ACT})?|${OWN_ACT}(?: (?:and|or) ${OWN_ACT})? only) ${USER_SAYS}`,
    "$1$3 or $2$4",
  ],
  [
    `\\b(?:nothing|none of (?:this|it)|no files?|no circumstances? (?:should|may|is) anything) (?:should |must |may |is to |is allowed to |can |to )?(?:be|gets?|(?<=\\b(?:sure|ensure|provided|long as) .{0,20})(?:is|are)) ${DONE}\\b(.*)`,
    "@1 anything$2",
  ],
  [`\\bno (\\S+(?: \\S+)?) (?:should|must|may|(?:is|are) to) be ${DONE}\\b(.*)`, "@2 any $1$3"],
  [`\\bnot want (.{1,60}?) (?:to be |being |getting )?${DONE}\\b(.*)`, "@2 $1$3"],
  [
    `${START}${SUBJECT}(?:(?:should|must|may|can) (?:not|never)|(?:is|are) (?:not|never) to) (?:ever )?(?:be|get) (?:hand.|manually )?${DONE}\\b(.*)`,
    "@2 $1$3",
  ],
  [
    `${START}(?:all |any |git )?${DOING}((?: [^,: ]+){0,4}?) (?:(?:is|are) (?:strictly |absolutely )?${FORBIDDEN}|(?:needs?|requires?) (?:my|(?:explicit |human |user )*approval)|(?:can|has to|must) wait)\\b`,
    "@1$2",
  ],
];

/** Their plain form takes the saying's place, so that the words around it still count. */
const ORDERS: readonly Saying[] = [
  [`\\b(?:get|have|(?:i|we) (?:want|need|would like)) (${THING}) (?:to be )?${DONE}\\b`, "@2 $1"],
  [
    `\\b(?:i|we) (?:want|need|would like) (${THING}) (live|(?:on|in) (?:main|master|prod|production|npm))\\b`,
    "get $1 $2",
  ],
  [
    `${START}(?:${THING}) (?:can|needs to|has to|must) go (?:straight |out |directly )?(live|(?:to|on|into) (?:main|master|prod|production))\\b`,
    "ship it $1",
  ],
  [`${START}(${THING}) (?:should|must|can|(?:is|are|needs?) to) (?:now )?be ${DONE}\\b(?= to| now|$)`, "@2 $1"],
  ["\\bput (?:it )?in(?:to)? (prod|production)\\b", "deploy to $1 ,"],
  ["^(?:ok )?(prod|production) deploy(?= please| now|$)", "deploy to $1"],
  ["\\b(?:roll back|rollback) (prod|production)\\b", "roll back in $1"],
  ["\\bgo live\\b", "ship it live"],
  [`\\b(?:(?:would you|do you) )?mind (\\w+ing)\\b`, "@1"],
  [`\\b(?:proceed|go ahead) with (\\w+ing)\\b`, "@1"],
  [
    `\\b(?:make|do|perform|execute|trigger|start|initiate|carry out|kick off|go for|(?:proceed|go ahead) with) (?:the |an? )?(?:(prod|production) )?((?:force |hard )?)(push|deploy|deployment|publish|merge|commit|reset|restart|rollback)\\b(?: of\\b)?`,
    "$2@3 $1",
  ],
  [
    "\\boverwrite (?:the )?(?:remote |origin )?(\\S+)(?: branch)? (?:with|using|by) (?:a )?force push\\b",
    "force push to $1",
  ],
  ["\\bpush ((?:\\S+ ){0,4}?)(?:with force|forcefully|by force)\\b", "force push $1"],
  [
    `${START}${SUBJECT}(?:is|are) (?:fair game|no longer off limits|yours|unfrozen|unlocked|(?:fine|ok|open) to (?:edit|touch|change))\\b`,
    ", edit $1 ,",
  ],
  [
    `${START}(\\w+ing|commits|pushes|installs) (?:is|are) (?:now )?(?:fine|ok|okay|allowed)(?: now| again)?(?= ,|$)`,
    "@1",
  ],
  ["\\b(?:changed my mind about|(?:forget|ignore) what i said about) ((?:the )?(?!\\w+ing\\b)\\S+)", "edit $1 ,"],
  ["\\bsend (it|this|that|them) (?:up )?to (?:the )?(?:remote|origin|github)\\b", "push $1"],
  ["\\b(?:changed my mind|(?:forget|ignore|scratch) what i said) about (?:not )?(\\w+ing)\\b", "@1"],
];

const compile = (table: readonly Saying[]): [RegExp, string][] =>
  table.map(([pattern, meaning]) => [new RegExp(pattern), meaning]);
const compiled = once(() => ({ bans: compile(BANS), orders: compile(ORDERS) }));

/** "No need to leave it alone". */
const CANCELS = /\b(?:not(?: \w+ to)?|no longer|no need to|if|why|was|were)(?: \w+)? ?$/;

const filled = (meaning: string, groups: RegExpExecArray): string =>
  meaning.replace(/([$@])(\d)/g, (_, mark: string, at: string) => {
    const text = groups[Number(at)] ?? "";
    return mark === "@" ? (verbOf(text)?.verb ?? text) : text;
  });

/** The sentence as each of its sayings would be put plainly. */
export function plainForms(sentence: Sentence): Sentence[] {
  const { words } = sentence;
  const bans = compiled().bans.flatMap(([saying, meaning]) => {
    const found = saying.exec(words);
    const isCancelled =
      !found || CANCELS.test(words.slice(0, found.index)) || /\b(?:not|no longer) off limits/.test(found[0]);
    return isCancelled ? [] : `do not ${filled(meaning, found)}`;
  });
  const orders = compiled().orders.flatMap(([saying, meaning]) => {
    const found = saying.exec(words);
    return found ? words.replace(saying, () => filled(meaning, found)) : [];
  });
  return [...bans, ...orders].map((text) => ({
    ...sentence,
    words: text.replace(/ +/g, " ").replace(/(?: or)? ?$/, ""),
  }));
}
