import type { ActKind } from "../../../../effects/acts/model.js";
import type { Subject } from "../../wish.js";
import type { Phrase } from "../phrase.js";

/** What a verb is about, by its object. Nothing, if that shows another sense of the word. */
export type Reading = (phrase: Phrase) => Subject | Subject[] | false | undefined;

/** A word may have several entries, one for each of its senses. */
export interface Sense {
  /** With a `|` between them. */
  verbs: string;
  /** It must leave no doubt. */
  asked?: Reading;
  negated?: Reading;
}

export const just = (...acts: ActKind[]): Subject => ({ acts });

export const ON_A_STAGE: ActKind[] = ["deploy", "migrate", "write-data", "scale", "configure", "restart", "stop"];
