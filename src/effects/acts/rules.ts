/** The form in which tools' acts are described. */
import type { OptionSyntax } from "../options.js";
import type { Rule } from "../programs/rules.js";
import type { Destination } from "./destinations.js";
import type { ActKind, Medium } from "./model.js";

export interface ActRule extends Pick<Rule, "words" | "given" | "unless"> {
  kind: ActKind;
  /** With no stage named, it reaches what the public uses. */
  isLive?: boolean;
  medium?: Medium;
}

export interface ActingTool extends OptionSyntax {
  /** The first that applies counts. */
  rules: ActRule[];
  destination?: Destination;
  /** Its own options for a dry run, beside the usual ones. */
  previews?: string;
}

/** Tools by their names, several to a key. Each is a function, so that only the tools that a line uses are built. */
export type ActingTools = Record<string, () => ActingTool>;

export const act =
  (kind: ActKind, always: Partial<ActRule> = {}) =>
  (words: string, options: Partial<ActRule> = {}): ActRule => ({ kind, words, ...always, ...options });
