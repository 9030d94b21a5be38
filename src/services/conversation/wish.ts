import type { ActKind, Medium, Stage } from "../../effects/acts/model.js";

/** Stands for the branch that is checked out, until that is known. */
export const CURRENT_BRANCH = "HEAD";

/** Stands for a command that runs tests and picks none. */
export const ALL_TESTS = "the whole test suite";

/** The acts whose names are branches. */
export const ON_BRANCHES: readonly ActKind[] = ["push", "force-push", "rewrite"];

/** What a request or a prohibition is about. */
export interface Subject {
  /** The first is the one that was named. The others go with it. */
  acts: ActKind[];
  /** The branches, paths, recipients, repositories or commands that it is limited to. */
  names?: string[];
  /** It is about everything but the names. */
  isExcept?: boolean;
  stage?: Stage;
  medium?: Medium;
  /** For a push that names no branch: the one that was checked out. */
  branch?: string;
}

/** "Try again" names no act of its own, and asks for those of the prompt before. */
export const isRetry = ({ acts }: Subject): boolean => acts.length === 0;

/** Something that the user asked for or ruled out. */
export interface Wish extends Subject {
  /** The words that say so, masked. */
  quote: string;
  /** The file that a standing rule is in. */
  file?: string;
  /** It speaks of every time, as "never without asking" and "from now on" do. */
  isGeneral?: boolean;
}

/** A wish as it is read, before it is known what it lifts or takes back. */
export interface Statement extends Wish {
  mood: "request" | "prohibition";
}
