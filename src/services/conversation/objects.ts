/** What the words after a verb name: a branch, paths, a stage, recipients. */
import type { Stage } from "../../effects/acts/model.js";
import { stageOfWords } from "../../effects/acts/stages.js";
import { wordsIn } from "../../effects/verbs.js";
import { either } from "./moods.js";
import type { Sentence } from "./sentences.js";

/** One verb in its sentence. */
export interface Phrase {
  verb: string;
  /** The words from the verb to the end of its clause. */
  object: string;
  /** The words from the verb to the end of the sentence. */
  rest: string;
  sentence: Sentence;
}

export const DETERMINER = either(
  "the|my|our|your|this|these|that|those|any|all|a|an|any of the|all the|all my|all of my|all of the",
);

/** The work at hand, as against some particular thing. */
export const WORK = `(?:${either("it|this|that|them|these|those|everything|anything|all|stuff")}|(?:${DETERMINER} )?(?:\\S+ ){0,2}?${either("changes?|work|fix|fixes|hotfix|commits?|code|branch|patch|feature|updates?|edits?|result")})`;

/** What may follow a whole phrase, and changes nothing about it. */
const AFTERWORD =
  either(`please|now|thanks|asap|again|too|already|today|tonight|yet|anymore|anywhere|ever|either|though|tho|ok|okay|lol
  at all|right (?:now|away)|for (?:now|me|us|this|the (?:moment|rest|time))|this (?:time|session|week)|in this|on your own|yourself|automatically
  directly|straight|first|afterwards?|when|once|after|if|as|until|unless|before|without|while|because|cause|since|so|i|we|you|it is|its
  just|only|no|do not|never|under|from now|whenever|freely|here|with|up|out`);

/** Whether the object is, as a whole, what the pattern says. */
export const isJust = (object: string, pattern: string): boolean =>
  new RegExp(`^(?:${pattern})(?:(?:^| )${AFTERWORD}(?: |$)|$)`).test(object);

export const has = (words: string, list: string): boolean => new RegExp(`(?:^| )${either(list)}(?: |$)`).test(words);

/** A word as it was written, if it stands for a literal. */
export const spelled = (word: string, { literals }: Sentence): string =>
  /^§\d/.test(word) ? (literals[Number(word.slice(1))] ?? "") : word;

export const literalsIn = (words: string, sentence: Sentence): string[] =>
  (words.match(/§\d+/g) ?? []).map((word) => spelled(word, sentence));

/** "Test" and "demo" are everyday words, so they count only as a place. */
export function stageIn(words: string, sentence: Sentence): Stage | undefined {
  const own = words.replace(
    /(?<!(?:to|on|in|against) (?:the )?)\b(?:test|testing|demo|preview|stage|live)\b(?! (?:db|database|env\w*|server|site|cluster|deploy))/g,
    "",
  );
  const all = own.split(" ").flatMap((word) => wordsIn(spelled(word, sentence).replace("locally", "local")));
  return stageOfWords(all);
}

const REMOTES = either("origin|remote|github|gitlab|upstream|the remote|the repo");
const BRANCH = `(?:(?:the|my|our|origin) )?(?:branch )?([\\w§.-]+)`;

/** The branches after "to", "into" or "on". None, if they name only the remote, or "a branch". */
export function branchesIn({ rest: whole, sentence }: Phrase): string[] {
  const rest = whole.replace(
    /(?:^| )(?:i|we|you|so|because|until|unless|before|without|when|if|just|but|then|and(?! main| master| §))(?: |$).*/,
    "",
  );
  const place = new RegExp(
    `^(?:[^,:]{0,60}? )??(?:to|into|onto|on|against) ${BRANCH}((?: (?:branch )?(?:, )?(?:or|nor|and|/|,) (?:to )?(?:main|master|develop|dev|§\\d+))*)`,
  );
  const [, first = "", others = ""] =
    place.exec(rest) ?? /^(?:origin |up )?(main|master|develop|§\d+)()(?: |$)/.exec(rest) ?? [];
  if (new RegExp(`^(?:${REMOTES}|a|an|any|this|that|your|its|it|current|feature|new|pr|branch|)$`).test(first))
    return [];
  const names = [first, ...(others.match(/main|master|develop|dev|§\d+/g) ?? [])];
  return names.flatMap((name) =>
    spelled(name, sentence)
      .replace(/^origin[/ ]/, "")
      .split(/(?<=^main)\/(?=master$)/),
  );
}

/** Bare nouns that name files whatever the verb is. */
const FILE_NOUNS =
  either(`docs?|documentation|tests?|specs?|readme|changelog|configs?|migrations?|lock ?files?|schema|ci|workflows?
  snapshots?|fixtures?|css|styles?|dockerfile|makefile|src|vendor`);
const PLACE_NOUNS = either("folder|dir|directory|package|module|files?|code|app|service");

/** With `isAboutFiles`, any single noun is taken for the name of a file or folder. */
export function pathsIn({ rest, sentence }: Pick<Phrase, "rest" | "sentence">, isAboutFiles: boolean): string[] {
  const inside = `(?:(?:anything|any files?|files?|stuff|code|anything else) )?(?:(?:in|under|inside|within|to|from|of|with) )?`;
  const item = new RegExp(
    `^${inside}(?:${DETERMINER} )?(?:(?:existing|generated|old|other|unit|file|folder|directory) )?(§\\d+|lock files?|[a-z][\\w-]*)( ${PLACE_NOUNS})?(?= |$)(.*)`,
  );
  const paths: string[] = [];
  for (let words: string | undefined = rest; words;) {
    const [, name = "", place, after = ""]: string[] = item.exec(words) ?? [];
    const next: string | undefined = /^ (?:, )?(?:or|nor|and|,|\/) (.*)/.exec(after)?.[1];
    const isLiteral = name.startsWith("§");
    const isWhole =
      next !== undefined ||
      isJust(after.trim(), "") ||
      /^ (?:[,:?]|but|then|they|those|that|alone|by hand|manually)(?: |$)/.test(after);
    const isFile = Boolean(place) || new RegExp(`^${FILE_NOUNS}$`).test(name) || (isAboutFiles && paths.length === 0);
    if (
      !name ||
      !(isLiteral || (isWhole && isFile)) ||
      /^(?:it|this|that|them|anything|else|any|other|files?|code)$/.test(name)
    )
      break;
    paths.push(spelled(name, sentence).replace(/^@|^\.\//, ""));
    words = next;
  }
  return paths;
}
