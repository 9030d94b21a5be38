/** Whether a sentence asks, orders or proposes. */
import type { Sentence } from "./sentences.js";
import { anywhere, atStart, either, FILLER, LOOKING_VERBS, VERB } from "./words.js";

const OPENERS = "(?:(?:ok|okay|yes|so|and|but|also|hey|hmm|wait|btw|quick|question|,|:) )*";
const QUESTION = atStart(
  `${OPENERS}${either(`how|why|what(?! (?:you|i|we) )|where|which|who|whether|(?:is|are)(?! (?:not|forbidden|important|better)\\b)|was|were|does|did|has|(?:have|do) (?:you|we|i)|should|shall
    (?:can|could|would|will|may) (?:i|we|it|this|that|the)|when (?:do|did|does|will|should|can|is)`)}`,
);
const POLITE = anywhere(
  "(?<!(?:how|what|why|when|where) )(?:can|could|would|will) you|mind \\w+ing|if you (?:could|would)",
);
const ORDER = atStart(`${OPENERS}(?:(?:${FILLER}|lets) )*${VERB}`);
const PROPOSAL = anywhere(
  `(?:^(?:\\S+ ){0,3}(?:can|could) we|(?:i|we) (?:would like|want|need) to|we should|lets|time to)(?: ${FILLER})* (?!${either(
    `${LOOKING_VERBS}|${FILLER}|be|have|not|commit|push`,
  )}(?: |$))[a-z]+`,
);

const GOES_ON =
  /^(?:execute|implement)\b|\b(?:(?:continue|carry on) with|now|on to) the (?:fix|implementation|changes?)\b|^(?:ok |go with )*option \w+(?: please)?$/;

const isQuestion = (words: string): boolean => (QUESTION.test(words) || words.endsWith("?")) && !POLITE.test(words);

/** The sentence tells the agent to do something, and does not describe. */
export const isOrder = (words: string): boolean => ORDER.test(words) || POLITE.test(words);

/** Any proposal to do more than look. It ends "read-only", and lifts no other stop. */
export const proposesChange = (words: string): boolean =>
  (PROPOSAL.test(words) && !/^(?:how|what|why|where)\b/.test(words)) || GOES_ON.test(words);

const SEEKS_ASSENT =
  /(?: ,)? (?:ok|okay|k|yeah|alright|got it|understood|understand|deal|please|will you|would you) \?(?: \?)*$/;
const ORDER_THEN_QUESTION = /^(.*?) , (?:why|what|how|is|are|does|did|any|ok|okay)\b/;
const QUESTION_THEN_BAN =
  / (?:,|but|and|just) ((?:please )?(?:do not|never|no) .*)|^(?:why|what|how|where)\b.{8,}? ((?:do not|read only)\b.*)/;

/** A question asks for nothing and rules out nothing. But "Fix it, why did it break?" is two sentences. */
export function withoutQuestion(sentence: Sentence): Sentence {
  const words = sentence.words.replace(SEEKS_ASSENT, "");
  if (!isQuestion(words)) return { ...sentence, words };
  const order = ORDER_THEN_QUESTION.exec(words)?.[1] ?? "";
  const ban = words.endsWith("?") ? undefined : QUESTION_THEN_BAN.exec(words)?.slice(1).find(Boolean);
  return { ...sentence, words: ban ?? (isQuestion(order) ? "" : order) };
}
