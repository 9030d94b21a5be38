/** The agent's own question, and a plain yes to it. */
import { either } from "./words.js";
import { sentencesOf } from "./sentences.js";
import { respell } from "./spelling.js";
import { type ActsOfLine, readStatements } from "./statements.js";
import { isRetry, type Wish } from "../wish.js";

const OFFERS = new RegExp(
  `^.*?\\b${either(`(?:want|like|need) me to|(?:shall|should|can|may) (?:i|we)|(?:ok|okay|ready|good|safe|alright) (?:for me )?to|(?:ok|okay|alright) if i|do you want to`)} `,
  "i",
);
const YES =
  either(`yes|y|yep|yeah|yea|yup|ya|ye|sure|ok|okay|k|kk|alright|absolutely|definitely|approved|confirmed|lgtm|go ahead|go for it
  go|do it|do that|do so|please do|proceed|sounds good|looks good`);
const PLAIN_YES = new RegExp(`^(?:please )?${YES}(?: (?:${YES}|please|thanks|thank you|great|now|that is fine))*$`);
const YES_AND_MORE =
  /^(?:yes|yep|yeah|yup|sure)(?: please)? (?:and|also) (?!.*\b(?:but|not|no|wait|later|first|before|after|only|instead)\b)/;
/** It may as well close the talk. */
const ONLY_THANKS = /^(?:ok|okay|k|kk|alright)(?: great)? (?:thanks|thank you)$/;

export function isPlainYes(prompt: string): boolean {
  if (prompt.length > 300 || prompt.includes("?")) return false;
  const words =
    respell(prompt.replace("👍", " yes "))
      .match(/[\w']+/g)
      ?.join(" ") ?? "";
  return (PLAIN_YES.test(words) && !ONLY_THANKS.test(words)) || YES_AND_MORE.test(words);
}

/** What a yes would ask for. Nothing, if the reply ends with several questions or a choice. */
export function offersIn(reply: string, actsOf: ActsOfLine): Wish[] {
  const questions = sentencesOf(reply)
    .slice(-4)
    .filter(({ text }) => /\?[\s*_]*$|^let me know if/i.test(text));
  const [question] = questions;
  if (!question || questions.length > 1 || / or (?!not\b)/.test(question.words)) return [];
  // The user is the one who would act.
  if (/\byourself\b|^(?:will|can|could|did|have|are) you\b/.test(question.words)) return [];
  const order = question.text.replace(OFFERS, "").replace(/(?: or not)?\?[\s*_]*$/, "");
  return readStatements(order, actsOf)
    .filter((statement) => statement.mood === "request" && !isRetry(statement))
    .map(({ mood: _, ...wish }) => ({ ...wish, quote: `yes, to: ${question.text}` }));
}
