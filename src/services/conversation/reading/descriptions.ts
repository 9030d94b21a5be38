/** Prompts that say what some code is to do, or did. They use the words of an order or a rule, and are neither. */
import type { ActKind } from "../../../effects/acts/model.js";
import { isOrder } from "./moods.js";
import type { Sentence } from "./sentences.js";
import { anywhere } from "./words.js";

const BUILD = "(?:add|build|create|write|make|set up|setup)(?: (?!and |then )[^,: ]+){0,4}?";

/** From such words on, a prompt tells of these acts. */
const DESCRIBED: readonly [RegExp, ActKind[]][] = [
  [
    anywhere(`implement|${BUILD} (?:feature|endpoint|flow|handler|route|function|webhook|form|button|job|worker)s?`),
    ["send", "pay", "refund"],
  ],
  [
    anywhere(
      `${BUILD} (?:(?:release|deploy|deployment|publish) (?:script|job|command)|ci|workflow|pipeline|github action)s?`,
    ),
    ["deploy", "publish"],
  ],
  [anywhere("(?:our|my) (?:\\S+ )?(?:process|routine) (?:is|goes)"), ["deploy", "publish", "push", "merge"]],
];

export const actsDescribedAfter = ({ words }: Sentence): ActKind[] =>
  DESCRIBED.flatMap(([pattern, acts]) => (pattern.test(words) ? acts : []));

const TELLS_OF_A_TRY = anywhere(
  "still|same (?:error|thing|result)|i (?:refreshed|reloaded|restarted|tried|ran|checked)",
);

/** "No changes. Still broken." */
export const reportsNoChange = ({ words }: Sentence, prompt: readonly Sentence[]): boolean =>
  /(?:^|, |but )no changes$/.test(words) &&
  prompt.some((other) => TELLS_OF_A_TRY.test(other.words)) &&
  !prompt.some((other) => isOrder(other.words) || other.words.endsWith("?"));
