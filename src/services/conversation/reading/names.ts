/** The branches and paths that follow a verb. */
import { isJust, type Phrase } from "./phrase.js";
import { A, anywhere, atStart, either } from "./words.js";

const OTHER_CLAUSE =
  /(?:^| )(?:(?<!what |whatever |that |everything )(?:i|we|you)|its(?= (?:only|just|an?|my|fine|ok))|it is|yes|so|because|until|unless|before|without|when|if|just|but|then|and(?! main| master| §))(?: |$).*/;
const KNOWN_BRANCH = "(?:main|master|develop|dev|§\\d+)";
const AFTER_PLACE = new RegExp(
  `^(?:[^,:]{0,60}? )??(?:to|into|onto|on|against) (?:(?:the|my|our|origin|upstream(?= main| master)) )?(?:branch )?([\\w§.-]+)((?: (?:branch )?(?:, )?(?:or|nor|and|/|,) (?:to )?${KNOWN_BRANCH})*)`,
);
const AS_OBJECT = new RegExp(`^(?:origin |up )?(${KNOWN_BRANCH})()(?: |$)`);
const NO_BRANCH = atStart(
  "origin|remote|github|gitlab|upstream|repo|repository|server|git|a|an|any|anything|this|that|your|its|it|current|feature|new|pr|branch|\\w*days?|weekends?",
);

/** None, if the words name only the remote, or "a branch". What is no branch at all, such as "the array", matches no push. */
export function branchesIn(phrase: Phrase): string[] {
  const rest = phrase.rest.replace(OTHER_CLAUSE, "");
  const [, first, others = ""] = AFTER_PLACE.exec(rest) ?? AS_OBJECT.exec(rest) ?? [];
  if (!first || NO_BRANCH.test(first)) return [];
  return [first, ...(others.match(new RegExp(KNOWN_BRANCH, "g")) ?? [])]
    .map((name) => phrase.spelled(name).replace(/^origin[/ ]/, ""))
    .flatMap((name) => (name === "main/master" ? name.split("/") : name));
}

/** Bare nouns that name files whatever the verb is. */
const FILE_NOUN =
  atStart(`docs?|documentation|tests?|specs?|readme|changelog|configs?|migrations?|lock ?files?|schema|ci|workflows?
  snapshots?|fixtures?|css|styles?|dockerfile|makefile|src|vendor`);
const NO_NAME = anywhere("it|this|that|them|anything|else|any|other|files?|code");
const PATH = new RegExp(
  [
    `^(?:${either("anything(?: else)?|(?:any |the |a single )?(?:files?|contents)|stuff|code")} )?`,
    "(?:(?:in|under|inside(?: of)?|within|to|from|of|with|near|into) )?",
    `${A}(?:(?:existing|generated|old|other|unit|whole|entire|file|folder|directory) )?`,
    "(§\\d+|lock files?|[a-z][\\w-]*)",
    "( (?:folder|dir|directory|package|module|files?|code|app|service))?(?: (.*)|$)",
  ].join(""),
);

/** The client's `@` is no part of a path. */
export const asPath = (name: string): string => name.replace(/^@|^\.\//, "");

/** With `isAboutFiles`, any single noun is taken for the name of a file or folder. */
export function pathsIn(phrase: Phrase, isAboutFiles = false): string[] {
  const [, name, place, after = ""] = PATH.exec(phrase.rest) ?? [];
  if (!name || NO_NAME.test(name)) return [];
  const [, next] = /^(?:, )?(?:or|nor|and|,|\/) (.*)/.exec(after) ?? [];
  const standsAlone =
    next !== undefined ||
    isJust(after, "") ||
    isJust(`x ${after}`, "x") ||
    /^(?:[,:?]|but|then|those|that)(?: |$)/.test(after);
  const isPath = name.startsWith("§") || (standsAlone && (isAboutFiles || place !== undefined || FILE_NOUN.test(name)));
  if (!isPath) return [];
  const path = asPath(phrase.spelled(name));
  const isEnding = place === " files" && /^\.(?!env)\w+$/.test(path);
  return [isEnding ? `*${path}` : path, ...(next ? pathsIn(phrase.with(next)) : [])];
}
