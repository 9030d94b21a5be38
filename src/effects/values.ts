import { escapeGlob } from "../system/globs.js";
import { type Origin, UNKNOWN } from "./model.js";

/** A word, a variable's content or a stream: its text as far as known, and where its data came from. */
export interface Value {
  text: string;
  origins: readonly Origin[];
  /** The text as a pattern, when it stands for the files that match. */
  glob?: string;
  /** The elements, when it is an array or a listing of paths. */
  items?: readonly Value[];
  /** Files whose unchanged content this is; read only if something runs it. */
  verbatim?: readonly string[];
  /** The name of the processes whose ids these are; `*` for all. */
  processes?: string;
}

export const literal = (text: string): Value => ({ text, origins: [] });
export const unknown = (origins: readonly Origin[] = []): Value => ({ text: UNKNOWN, origins });

export const EMPTY = literal("");

export const originsOf = (values: readonly Value[]): Origin[] => [...new Set(values.flatMap((value) => value.origins))];

export const textsOf = (values: readonly Value[]): string[] => values.map((value) => value.text);

export function concat(values: readonly Value[], separator = ""): Value {
  const present = separator ? values : values.filter((value) => value.text !== "" || value.origins.length > 0);
  if (present.length <= 1) return present[0] ?? EMPTY;
  const joined: Value = { text: textsOf(present).join(separator), origins: originsOf(present) };
  if (present.every((value) => value.verbatim)) joined.verbatim = present.flatMap((value) => value.verbatim ?? []);
  if (present.every((value) => value.items)) joined.items = present.flatMap((value) => value.items ?? []);
  return joined;
}

/** The output of a program that prints paths, one a line. */
export const listing = (items: readonly Value[]): Value => ({ text: UNKNOWN, origins: [], items });

/** A word that stands for whatever matches `pattern` in a folder. */
export function filesIn(folder: Value, pattern: string): Value {
  const glob = `${folder.glob ?? escapeGlob(folder.text)}/${pattern}`;
  return { text: `${folder.text}/${pattern}`, origins: [], glob };
}

/** The pattern for "some of the files below a folder", when which ones cannot be known. */
export const SOME_FILES = "**/?*";

/** The same data under another text, such as the part of `--file=x` after the sign. */
export function withText(value: Value, text: string): Value {
  const glob = value.glob !== undefined && value.text.endsWith(text) && value.glob.endsWith(text) ? text : undefined;
  return { text, origins: value.origins, glob, verbatim: value.verbatim };
}

/** What survives a program that we know nothing about: that the data was downloaded or decoded. */
export const foreignOrigins = (value: Value): Origin[] =>
  value.origins.filter(({ kind }) => kind === "download" || kind === "decoded");

/** The words that `xargs` or `read` would take from a stream. */
export function wordsOf(stream: Value, separator: RegExp = /[\s\0]+/): readonly Value[] {
  return (
    stream.items ??
    stream.text
      .split(separator)
      .filter(Boolean)
      .map((text) => ({ text, origins: stream.origins }))
  );
}
