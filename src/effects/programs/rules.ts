/** The form in which tools' subcommands are described. */
import type { OptionSyntax } from "../options.js";

export interface Rule {
  does: "database" | "infrastructure" | "system" | "publish" | "install-global" | "credential" | "lose" | "harmless";
  /** A regular expression for the first operands, joined by spaces. */
  words: string;
  /** One of these options must be given. */
  given?: string;
  /** None of these may be. */
  unless?: string;
  /** A yes must be piped to its question. */
  answered?: boolean;
  /** Its arguments, its input or a `file://` that it is given must hold this. */
  holds?: RegExp;
}

export interface Tool extends OptionSyntax {
  rules: Rule[];
  /** The rules name all that it can destroy. Otherwise what they do not name is judged by its form. */
  complete?: boolean;
}

/** Tools by their names, several to a key. Each is a function, so that only the tools that a line uses are built. */
export type Tools = Record<string, () => Tool>;

export const rule =
  (does: Rule["does"]) =>
  (words: string, options: Pick<Rule, "given" | "unless" | "answered" | "holds"> = {}): Rule => ({
    does,
    words,
    ...options,
  });

/** Matches whatever the operands are. */
export const ANY = ".*";
