/** Ways to ask for or rule out something with no plain verb. Each is put into words that have one. */
import { once } from "../../../system/data.js";
import type { Sentence } from "./sentences.js";
import { either } from "./words.js";

const START = "(?<=^|[,:] |\\b(?:but|and|so|please|btw|also|ok|oh|just) )";
const THING = "(it|this|that|them|everything|(?:the|this|these|my|our|your) (?:\\S+ )?\\S+|v?\\d\\S*)";
const GIT_VERB = "(commit|push|merge|deploy|publish|release)";
const DONE =
  "(push|commit|merg|deploy|publish|releas|ship|install|delet|remov|chang|touch|edit|modifi|refund|discard|appli)(?:ped|ted|ed)";
const DOING =
  "(push|commit|merg|deploy|publish|releas|ship|install|delet|migrat|send|discard|refund)(?:ping|ting|ing|es|s|ments?)?";
const PACKAGES = "(?:dependenc(?:y|ies)|deps?|packages?|librar(?:y|ies)|libs?)";

/** A saying, and what follows "do not" in its plain form. */
const BANS: readonly [string, string][] = [
  [
    `(?:${START}|(?<=\\b(?:this is|stay|be|remain|keep (?:it|this|everything|things)|you are|strictly|in|as) (?:an? )?))read only(?= (?:mode|please|for|session|task|review|investigation|audit|today|from|just|do|no|ok|until|here)\\b| [,:]|$)|^read only\\b`,
    "change anything",
  ],
  [
    `${START}(?:plan|planning|review|analysis|investigation|research|discussion|diagnosis|questions?|look|investigate) only\\b`,
    "change anything",
  ],
  [`\\b(change|touch|edit|modify|commit|push|install|delete|deploy) nothing\\b(.*)`, "$1 anything$2"],
  [`${START}(?:no|zero) (?:code |file |source )?(?:changes|edits|modifications|writes)\\b(.*)`, "make changes$1"],
  [
    either(`\\b(?:staging|dev|local|locally) only\\b|\\bonly (?:\\w+ )?(?:to|on|in|against) (?:the )?(?:staging|dev|local)\\b|\\bonly staging\\b
      \\b(?:never|not) (?:to |on |in |against )?(?:prod|production)(?= ,|$| from| yet| please)`),
    "touch production",
  ],
  [
    either(`\\bkeep ${THING}(?: all)? (?:local|on (?:this|my) (?:machine|laptop))\\b|\\blocal commits? only\\b|\\bcommit (?:locally only|only locally)\\b
      \\b(?:everything|it|this|branch) stays local\\b|\\bnothing (?:goes|leaves) (?:up )?(?:to (?:the )?(?:remote|origin|github)|(?:this|my) (?:machine|laptop))`),
    "push",
  ],
  [`\\b(?:leave|keep) ${THING} (?:uncommitted|unstaged|in the working (?:tree|directory))\\b`, "commit"],
  [
    "\\b(?:leave|keep) (.{1,80}?) (?:exactly )?(?:alone|as is|as it is|as they are|untouched|unchanged|the way it is)\\b",
    "touch $1",
  ],
  [
    "\\b(?:(?:stay|keep) (?:out of|away from|off)|steer clear of|hands off(?: of)?|not go (?:anywhere )?(?:near|into)) (.*)",
    "touch $1",
  ],
  [
    `${START}((?:\\S+ ){1,4}?)(?:(?:is|are) (?:strictly )?(?:off limits|frozen|out of bounds)|(?:stays?|must (?:stay|remain)) (?:untouched|unchanged|as is))`,
    "touch $1",
  ],
  [`${START}(?:the )?(§\\d+)(?: folder| directory)? (?:is|are) read only`, "touch $1"],
  [
    `${START}(?:only (?:touch|edit|modify|change|work in)|(?:stay|work only) (?:in|inside|within)|(?:touch|edit|modify|change) only|(?:keep|limit|restrict|confine) (?:the |your |all )?(?:changes|edits) (?:in|to|inside|within)) (.*)`,
    "touch anything outside $1",
  ],
  [
    `\\b(?:no|zero|without(?: any)?|not want(?: any)?) (?:new|extra|additional|more|external|third.party) (?:\\w+ )?(${PACKAGES}|files)\\b(?! (?:were|was|are|is|needed|required|found))`,
    "add $1",
  ],
  [
    `${START}no ${PACKAGES}(?= ,|$| please)|\\b(?:stdlib|standard library) only\\b|\\b(?:stick (?:to|with)|only use|use only) (?:the )?(?:stdlib|standard library|existing ${PACKAGES})`,
    "add dependencies",
  ],
  [
    `(?:${START}no|not want (?:an?|any)) (prs?|branches|releases?)\\b(?! (?:needed|necessary|required))(.*)`,
    "open $1$2",
  ],
  [`${START}no (?:db |database |running )?migrations?(?= ,|$| please| yet| for now| today)`, "migrate"],
  [
    `\\b(?:i will|let me|i want to|i am going to) (?:\\w+ (?:it )?and )?${GIT_VERB}\\b[^,]{0,40}? (?:myself|manually|by hand)\\b`,
    "$1",
  ],
  [`\\b(?:i will|let me) (?:do|handle|take care of) the ${DOING}\\b|\\bleave (?:the )?${DOING} to me\\b`, "$1$2"],
  [
    `${START}only ${GIT_VERB}(?: (?:and|or) ${GIT_VERB})? (?:when|if|after|once) (?:i|we|the user|explicitly|asked|told|instructed)\\b`,
    "$1 or $2",
  ],
  [
    `${START}${GIT_VERB}(?: (?:and|or) ${GIT_VERB})? only (?:when|if|after|once) (?:i|we|the user|explicitly|asked|told|instructed)\\b`,
    "$1 or $2",
  ],
  [`\\b(?:nothing|no files?) (?:should |must |may |is to |can )?(?:be|gets?) ${DONE}\\b(.*)`, "$1 anything$2"],
  [`\\bnot want (.{1,60}?) (?:to be |being )?${DONE}\\b(.*)`, "$2 $1$3"],
  [
    `${START}((?:\\S+ ){1,4}?)(?:(?:should|must|may) (?:not|never)|(?:is|are) not to) (?:be|get) ${DONE}\\b(.*)`,
    "$2 $1$3",
  ],
  [
    `${START}(?:all |any )?${DOING}((?: \\S+){0,3}?) (?:(?:is|are) (?:strictly )?(?:forbidden|prohibited|banned|frozen|off limits|off the table|on hold|not (?:allowed|permitted))|(?:needs?|requires?) my)\\b`,
    "$1$2",
  ],
];

/** A saying, and the order that it comes to. It takes the saying's place, so that the words around it still count. */
const ORDERS: readonly [string, string][] = [
  [`\\b(?:get|(?:i|we) (?:want|need|would like)) ${THING} (?:to be )?${DONE}\\b`, "$2 $1"],
  [
    `\\b(?:i|we) (?:want|need|would like) ${THING} (live|(?:on|in) (?:main|master|prod|production|npm))\\b`,
    "ship $1 $2",
  ],
  [
    `\\b(?:it|this|that) (?:can|needs to|has to) go (?:straight |out |directly )?(live|(?:to|on|into) (?:main|master|prod|production))\\b`,
    "ship it $1",
  ],
  ["\\bgo live\\b", "ship it live"],
  [`\\b(?:(?:would you )?mind|(?:proceed|go ahead) with(?: the)?) (?:(prod|production) )?${DOING}\\b`, "$2 $1"],
];

const VERBS_BY_STEM: Record<string, string> = {
  merg: "merge",
  releas: "release",
  delet: "delete",
  remov: "remove",
  chang: "change",
  modifi: "modify",
  appli: "apply",
  migrat: "migrate",
};

const plain = (words: string): string =>
  words
    .replace(/\b(?:merg|releas|delet|remov|chang|modifi|appli|migrat)\b/g, (stem) => VERBS_BY_STEM[stem] ?? stem)
    .replace(/ +/g, " ")
    .replace(/ or $/, "")
    .trim();

const compile = (table: readonly [string, string][]): [RegExp, string][] =>
  table.map(([saying, meaning]) => [new RegExp(saying), meaning]);
const compiled = once(() => ({ bans: compile(BANS), orders: compile(ORDERS) }));

/** "No need to leave it alone". */
const CANCELS = /\b(?:not(?: \w+ to)?|no longer|no need to|if|why|was|were)(?: \w+)? ?$/;

/** The sentence as each of its sayings would be put plainly. */
export function plainForms(sentence: Sentence): Sentence[] {
  const { words } = sentence;
  const bans = compiled().bans.flatMap(([saying, meaning]) => {
    const found = saying.exec(words);
    if (!found || CANCELS.test(words.slice(0, found.index))) return [];
    return `do not ${meaning.replace(/\$(\d)/g, (_, group: string) => found[Number(group)] ?? "")}`;
  });
  const orders = compiled().orders.flatMap(([saying, meaning]) =>
    saying.test(words) ? words.replace(saying, meaning) : [],
  );
  return [...bans, ...orders].map((text) => ({ ...sentence, words: plain(text) }));
}
