/** Reads the requests and prohibitions in a text, in the order in which they stand. */
import type { Act, ActKind } from "../../effects/acts/model.js";
import { groupBy, once } from "../../system/data.js";
import { clip } from "../../system/text.js";
import {
  ASKS_FIRST,
  type Form,
  isDeferred,
  isProhibited,
  isQualified,
  isQuestion,
  isRequested,
  proposesChange,
} from "./moods.js";
import { has, type Phrase, spelled, stageIn } from "./objects.js";
import { PROHIBITIONS, SAYINGS } from "./prohibitions.js";
import { AS_NOUN, type Reading, REQUESTS } from "./requests.js";
import { type Sentence, sentencesOf } from "./sentences.js";
import type { Statement, Subject } from "./wish.js";

/** The acts of a command that the user spells out. */
export type ActsOfLine = (line: string) => readonly Act[];

const LONGEST_QUOTE = 400;
const MOST_WORDS_AROUND = 50;
const ENDS_CLAUSE = /(?:^| )(?:[,:?/]|and|then|but|or|nor)(?: |$).*/;
/** "Do not push anything ci costs money" lacks a comma, unless the next word narrows "anything" down. */
const RUNS_ON =
  /^anything (?!(?:in|inside|under|outside|except|but|other|besides|apart|that|which|related|about|from|to|into|with|without|for|like|new|against|globally|if|on(?! this)|\w+(?:ive|al|ing|ous))\b)/;
const TAKES_BACK =
  /(?:^|, )(?:(?:actually|oh|no|wait|hmm) (?:, )?)*(?:wait|no|hold on|hold off|never ?mind|nvm|scratch that|jk|just kidding|not yet|do not|cancel that|forget (?:it|that))(?: ,| do not| not yet| lol| yet|$)/;
const EVERY_TIME = "from now on|whenever|any ?time|freely|always|without asking";
const COMMAND_LINE = /^(?:git|gh|npm|pnpm|yarn|npx|make|kubectl|helm|terraform|vercel|fly|cargo|docker|\.\/\S+) /;

function byVerb(table: readonly [string, Reading][]): (phrase: Phrase) => Subject[] {
  const entries = table.flatMap(([verbs, read]) => verbs.split(" ").map((verb) => ({ verb, read })));
  const readings = groupBy(entries, ({ verb }) => verb);
  return (phrase) => (readings.get(phrase.verb) ?? []).flatMap(({ read }) => read(phrase) || []);
}

const askedFor = once(() => byVerb(REQUESTS));
const ruledOut = once(() => byVerb(PROHIBITIONS));

/** Each verb in each of its forms: push, pushing, pushes. */
const forms = once(() => {
  const verbs = [...REQUESTS, ...PROHIBITIONS].flatMap(([list]) => list.split(" "));
  const entries = verbs.flatMap((verb): [string, { verb: string; form: Form }][] => [
    [`${verb.replace(/e$/, "")}ing`, { verb, form: "gerund" }],
    [`${verb}${verb.at(-1)}ing`, { verb, form: "gerund" }],
    [verb.endsWith("sh") ? `${verb}es` : `${verb}s`, { verb, form: "noun" }],
    [verb, { verb, form: "plain" }],
  ]);
  return new Map(entries);
});

/** In "commit or push anything", the object is that of the last verb. */
function phraseOf(verb: string, after: readonly string[], sentence: Sentence): Phrase {
  let start = 0;
  while (/^(?:or|nor|\/)$/.test(after[start] ?? "") && forms().has(after[start + 1] ?? "")) start += 2;
  const rest = after.slice(start).join(" ").replace(RUNS_ON, "anything , ");
  return { verb, rest, object: rest.replace(ENDS_CLAUSE, ""), sentence };
}

function askedByCommand(line: string, sentence: Sentence, actsOf: ActsOfLine): Subject[] {
  const isByBranch = (kind: ActKind): boolean => ["push", "force-push", "rewrite"].includes(kind);
  const stage = stageIn(`${sentence.words} ${line}`, sentence);
  const acts = actsOf(line).filter(({ kind }) => kind !== "run");
  return [
    { acts: ["run"], names: [line] },
    ...acts.map(({ kind, targets }) => ({ acts: [kind], names: isByBranch(kind) ? targets : undefined, stage })),
  ];
}

function requestsAt(phrase: Phrase, actsOf: ActsOfLine): Subject[] {
  const { verb, object, rest, sentence } = phrase;
  const [own = ""] = rest.split(/ (?:and|then|so|because|since) /);
  if (isDeferred(own) || AS_NOUN.test(object) || /^:/.test(rest)) return [];
  const line = /^(?:run|execute|do|rerun)$/.test(verb)
    ? spelled(/^(?:a )?(§\d+)/.exec(object)?.[1] ?? object, sentence)
    : "";
  const isCommand = COMMAND_LINE.test(line) || (line !== object && /^[\w./-]+(?: |\.sh$)/.test(line));
  return isCommand ? askedByCommand(line, sentence, actsOf) : askedFor()(phrase);
}

/** "Do not commit, push or deploy": the verbs of a list share its negation. */
function continuesList(between: string, rest: string): boolean {
  if (/(?:^| )(?:or|nor|\/)(?: git| force)?$/.test(between)) return between.split(" ").length <= 8;
  return between === "and" || (between === "," && /^(?:\S+ ){0,3}?(?:, (?:\S+ ){0,3}?)*(?:or|nor) /.test(rest));
}

function sayingsIn(sentence: Sentence): Subject[] {
  return SAYINGS.flatMap(([saying, meaning]) => {
    const [said] = saying.exec(sentence.words) ?? [];
    const before = said ? sentence.words.slice(0, sentence.words.indexOf(said)) : "";
    if (!said || /\b(?:not(?: \w+ to)?|no longer|if|why|was|were)(?: \w+)? ?$/.test(before)) return [];
    const clauses = said
      .replace(saying, meaning)
      .trim()
      .split(/ (?:and|or) (?=commit$|push$|merge$|deploy$)/);
    return clauses
      .map((clause) => clause.split(" "))
      .flatMap(([verb = "", ...after]) => ruledOut()(phraseOf(verb, after, sentence)));
  });
}

function statementsOf(sentence: Sentence, actsOf: ActsOfLine): Statement[] {
  const words = sentence.words.split(" ");
  const found: Statement[] = [];
  const note = (mood: Statement["mood"], subjects: Subject[]): void => {
    const isGeneral =
      mood === "request"
        ? has(sentence.words, EVERY_TIME)
        : has(sentence.words, "never|always|unless|without|before|only") && ASKS_FIRST.test(sentence.words);
    for (const subject of subjects)
      found.push({ ...subject, mood, quote: clip(sentence.text, LONGEST_QUOTE), ...(isGeneral && { isGeneral }) });
  };
  let last: { at: number; mood: Statement["mood"] } | undefined;

  for (const [at, word] of words.entries()) {
    const { verb, form } = forms().get(word) ?? {};
    if (!verb || !form) continue;
    const lead = words.slice(Math.max(0, at - MOST_WORDS_AROUND), at).join(" ");
    const before = lead.replace(/(?:^| )(?:force|admin|hard|squash|npm)$/, "");
    const after = words.slice(at + 1, at + 1 + MOST_WORDS_AROUND);
    const phrase = phraseOf(verb, after, sentence);
    const between = last && at - last.at < 10 ? words.slice(last.at + 1, at).join(" ") : undefined;
    const isListed = last?.mood === "prohibition" && between !== undefined && continuesList(between, after.join(" "));
    if (isListed || isProhibited(before, form, sentence.words)) {
      // "No push it" has lost a comma.
      const isUnclear =
        /\bno$/.test(before) &&
        form === "plain" &&
        /^(?:it|that|this|the|them|these|those|my|all)\b/.test(phrase.object);
      note("prohibition", isUnclear || isQualified(phrase.object) ? [] : ruledOut()(phrase));
      last = { at, mood: "prohibition" };
    } else if (
      form === "plain" &&
      !sentence.isListed &&
      isRequested(before, between === "" && words[at - 1] === "commit")
    ) {
      const isHard = /\bhard$/.test(lead) && verb === "reset";
      note("request", requestsAt(isHard ? { ...phrase, object: "hard" } : phrase, actsOf));
      last = { at, mood: "request" };
    }
  }
  note("prohibition", sayingsIn(sentence));
  return found;
}

/** "Fix it. Why did it break?" is two sentences, and so is "Fix it, why did it break?". */
function withoutQuestion(sentence: Sentence): Sentence {
  if (!isQuestion(sentence.words)) return sentence;
  const [, order = ""] = /^(.*?) , (?:why|what|how|is|are|does|did|any|ok|okay)\b/.exec(sentence.words) ?? [];
  const [, afterwards = ""] = sentence.words.endsWith("?")
    ? []
    : (/ (?:,|but|and|just) ((?:please )?(?:do not|never|no) .*)/.exec(sentence.words) ??
      /^(?:why|what|how|where)\b.{8,}? ((?:do not|read only)\b.*)/.exec(sentence.words) ??
      []);
  return { ...sentence, words: afterwards || (isQuestion(order) ? "" : order) };
}

export function readStatements(text: string, actsOf: ActsOfLine = () => []): Statement[] {
  // A slash command is its words, and a command line by itself asks for that command.
  const typed = text.trim().replace(/^\/(?:[\w-]+:)?([a-z-]+)(?=\s|$)/, (_, name: string) => name.replaceAll("-", " "));
  const isCommand =
    COMMAND_LINE.test(typed) &&
    /^[\w ./:=@-]{1,200}$/.test(typed) &&
    !/ (?:is|was|the|fail\w*|keeps|does|it|and|not|sure)\b/.test(typed);
  let statements: Statement[] = [];
  for (const sentence of sentencesOf(isCommand ? `run \`${typed}\`` : typed)) {
    if (proposesChange(sentence.words))
      statements.push({ mood: "request", acts: ["change", "create"], quote: clip(sentence.text, LONGEST_QUOTE) });
    statements.push(...statementsOf(withoutQuestion(sentence), actsOf));
    if (TAKES_BACK.test(sentence.words) && !/^no\b|^wait ,/.test(sentence.words))
      statements = statements.filter(({ mood }) => mood !== "request");
  }
  return statements;
}
