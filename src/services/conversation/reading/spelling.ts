/** One spelling for each word, however hurriedly it was typed. */
import { once } from "../../../system/data.js";

const SHORT_FORMS: readonly [RegExp, string][] = [
  [/\b(?:don[' ;]?t|dnt|do'nt|donot|dont't|dno'?t|dotn|odnt|do (?:nto|nt|ot|ont|noy|nott))\b/g, "do not"],
  [/\b(?:nevr|nver|neevr|nevre)\b/g, "never"],
  [/\b(?:can'?t|cannot)\b/g, "can not"],
  [/\bwon'?t\b/g, "will not"],
  [/\b(should|must|would|could|did|does|is|are|was|were|has|have)n'?t\b/g, "$1 not"],
  [/\b(i|we|you|they|it)'ll\b|\b(i|you)ll\b/g, "$1$2 will"],
  [/\b(i|we)'d\b/g, "$1 would"],
  [/\bi'?m\b/g, "i am"],
  [/\b(you|we|they)'re\b|\b(you)re\b/g, "$1$2 are"],
  [/\b(it|that|there|what|here|everything)'s\b|\b(that|there|what|here)s\b/g, "$1$2 is"],
  [/\blet'?s\b/g, "lets"],
  [/\b(?:pls|plz|plse)\b/g, "please"],
  [/\bu\b/g, "you"],
  [/\bur\b/g, "your"],
  [/\bw\/o\b/g, "without"],
  [/\b(?:til|till)\b/g, "until"],
  [/\b(?:thx|ty)\b/g, "thanks"],
  [/\b(?:tmrw|tmr)\b/g, "tomorrow"],
  [/ (?:&&?|\+|n) /g, " and "],
  [/\b(force|read|off|hard|admin)-(?=push|only|limits|reset|merg)/g, "$1 "],
  [/\b(?:readonly)\b/g, "read only"],
  [/\bre-(?=deploy|start|send|run|publish)/g, "re"],
  [/\b(not \w+) nothing\b/g, "$1 anything"],
  [/\be-mail/g, "email"],
  [/\b(?:pull|merge) request(s?)\b|\bmr\b/g, "pr$1"],
];

const MISTYPED =
  "push main master prod production deploy commit publish release discard changes change install migrate migration migrations refund restart touch send email anything everything staging dependencies uncommitted delete";

/** Two letters swapped and, in a long word, one left out or doubled. */
function slipsOf(word: string): string[] {
  return [...word].flatMap((letter, at) => {
    const [head, tail] = [word.slice(0, at), word.slice(at + 1)];
    const swapped = at > 0 ? [head + tail.slice(0, 1) + letter + tail.slice(1)] : [];
    return word.length >= 6 && at > 0 ? [...swapped, head + tail, head + letter + letter + tail] : swapped;
  });
}

const corrections = once(() => {
  const words = MISTYPED.split(" ");
  const slips = words.flatMap((word) => slipsOf(word).map((slip) => [slip, word] as const));
  return new Map(slips.filter(([slip]) => !words.includes(slip)));
});

export function respell(text: string): string {
  const expanded = SHORT_FORMS.reduce((all, [form, whole]) => all.replace(form, whole), text.toLowerCase());
  return expanded.replace(/[a-z]{4,}/g, (word) => corrections().get(word) ?? word);
}
