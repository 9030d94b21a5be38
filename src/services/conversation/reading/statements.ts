/** Reads the requests and prohibitions in a text, in the order in which they stand. */
import type { Act, ActKind } from "../../../effects/acts/model.js";
import { clip } from "../../../system/text.js";
import { ON_BRANCHES, type Statement, type Subject } from "../wish.js";
import { isRequested } from "./asking.js";
import { COMMAND_LINE, commandToldOf, isCommandAlone } from "./command-lines.js";
import { actsDescribedAfter, reportsNoChange } from "./descriptions.js";
import { proposesChange, withoutQuestion } from "./moods.js";
import { continuesList, isNegated, isQualified } from "./negation.js";
import { Phrase } from "./phrase.js";
import { plainForms } from "./sayings.js";
import { type Sentence, sentencesOf } from "./sentences.js";
import { subjectsOf, verbOf } from "./verbs/index.js";
import { ASKS_FIRST, either } from "./words.js";

/** The acts of a command that the user spells out. */
export type ActsOfLine = (line: string) => readonly Act[];

const LONGEST_QUOTE = 400;
const MOST_WORDS_AROUND = 50;
const LONGEST_LIST_ITEM = 8;
const TAKES_BACK =
  /(?:^(?!no\b|wait ,)|, )(?:(?:actually|oh|no|wait|hmm) (?:, )?)*(?:wait|no|hold on|hold off|never ?mind|nvm|scratch that|jk|just kidding|not yet|do not|cancel that|forget (?:it|that))(?: ,| do not| not yet| lol| yet|$)/;
/** "Ask me first": whatever the prompt names still needs the user's word. */
const KEEPS_THE_SAY = new RegExp(
  `(?<!\\b(?:not|no need|without|never)(?: \\w+){0,2} |\\bif you (?:want|need|have) to .{1,80})\\b${either(
    `(?:ask|(?:check|confirm)(?: in)? with|ping) me|show me|let me (?:see|review|look|check|approve|confirm)|run it (?:by|past) me`,
  )}(?: [^,]{0,40}?)? (?:first|beforehand|before(?= ,|$| (?:you do|doing)))|(?<!\\b(?:not|no need to) )\\bwait (?:for|until) (?:me\\b|i |my (?:ok|okay|go|approval|confirmation|word|signal|review))`,
);
const EVERY_TIME = /\b(?:from now on|whenever|any ?time|freely|always|without asking)\b/;

/** "Run `npm publish`" asks for whatever that command does. */
function askedByCommand(phrase: Phrase, actsOf: ActsOfLine): Subject[] | undefined {
  const literal = /^(?:a )?(§\d+)/.exec(phrase.object)?.[1];
  const line = phrase.spelled(literal ?? phrase.object);
  const isCommand = COMMAND_LINE.test(line) || (literal !== undefined && /^[\w./-]+(?: |\.sh$)/.test(line));
  if (!phrase.verbIs("run|execute|do|rerun") || !isCommand) return undefined;
  const stage = phrase.stageIn(phrase.sentence.words);
  const acts = actsOf(line).filter(({ kind }) => kind !== "run");
  return [
    { acts: ["run"], names: [line] },
    ...acts.map(({ kind, targets }) => ({
      acts: [kind],
      names: ON_BRANCHES.includes(kind) ? targets : undefined,
      stage,
    })),
  ];
}

function statementOf(mood: Statement["mood"], subject: Subject, { text, words }: Sentence): Statement {
  const isGeneral =
    mood === "request"
      ? EVERY_TIME.test(words)
      : /\b(?:never|always|unless|without|before|only)\b/i.test(text) && ASKS_FIRST.test(text.toLowerCase());
  return { ...subject, mood, quote: clip(text, LONGEST_QUOTE), ...(isGeneral && { isGeneral }) };
}

function statementsOf(sentence: Sentence, actsOf: ActsOfLine): Statement[] {
  const words = sentence.words.split(" ");
  const span = (from: number, to: number): string => words.slice(Math.max(0, from), to).join(" ");
  const wordsToldOf = commandToldOf(sentence.text)?.split(" ").length ?? 0;
  let lastNegated = -Infinity;
  return words.flatMap((word, at) => {
    const { verb, form } = verbOf(word) ?? {};
    if (!verb || !form || form === "past") return [];
    const phrase = new Phrase(
      sentence,
      span(at - MOST_WORDS_AROUND, at),
      verb,
      form,
      span(at + 1, at + MOST_WORDS_AROUND),
    );
    const isListed = at - lastNegated <= LONGEST_LIST_ITEM && continuesList(span(lastNegated + 1, at), phrase);
    if (isListed || isNegated(phrase)) {
      lastNegated = at;
      const subjects = isQualified(phrase) ? [] : subjectsOf(phrase, "negated");
      return subjects.map((subject) => statementOf("prohibition", subject, sentence));
    }
    if (at < wordsToldOf || !isRequested(phrase)) return [];
    const subjects = askedByCommand(phrase, actsOf) ?? subjectsOf(phrase, "asked");
    return subjects.map((subject) => statementOf("request", subject, sentence));
  });
}

/** A slash command is its words, and a command line by itself asks for that command. */
function asSentences(text: string): Sentence[] {
  const typed = text.trim().replace(/^\/(?:[\w-]+:)?([a-z-]+)(?=\s|$)/, (_, name: string) => name.replaceAll("-", " "));
  return sentencesOf(isCommandAlone(typed) ? `run \`${typed}\`` : typed);
}

export function readStatements(text: string, actsOf: ActsOfLine = () => []): Statement[] {
  let statements: Statement[] = [];
  const sentences = asSentences(text);
  const described = new Set<ActKind | undefined>();
  const isMeant = ({ mood, acts }: Statement): boolean => mood !== "request" || !described.has(acts[0]);
  for (const whole of sentences) {
    if (reportsNoChange(whole, sentences)) continue;
    for (const kind of actsDescribedAfter(whole)) described.add(kind);
    if (proposesChange(whole.words)) statements.push(statementOf("request", { acts: ["change", "create"] }, whole));
    const sentence = withoutQuestion(whole);
    for (const form of [sentence, ...plainForms(sentence)])
      statements.push(...statementsOf(form, actsOf).filter(isMeant));
    if (TAKES_BACK.test(whole.words)) statements = statements.filter(({ mood }) => mood !== "request");
  }
  if (sentences.some(({ words }) => KEEPS_THE_SAY.test(words)))
    statements = statements.filter(({ mood, acts }) => mood !== "request" || acts[0] === "change");
  return [...new Map(statements.map((statement) => [JSON.stringify(statement), statement])).values()];
}
