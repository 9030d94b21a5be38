import type { ParseError } from "jsonc-parser";
import { positionAt } from "./encoding.js";
import { lazy } from "./lazy.js";
import { bestEffort } from "./store.js";

export type JsonPath = (string | number)[];
export type Parsed = { value: unknown; error?: undefined } | { value?: undefined; error: string; position: string };

/** Parses JSON; unless `strict`, with comments and trailing commas. An empty text is an empty object. */
export function parseJson(text: string, { strict = false } = {}): Parsed {
  if (text.trim() === "") return { value: {} };
  try {
    return { value: JSON.parse(text) };
  } catch {
    // The slower parser below knows comments, and where an error is.
  }
  try {
    return parseSlowly(text, strict);
  } catch (error) {
    if (error instanceof RangeError) return { error: "it is nested too deeply", position: "1:1" };
    throw error;
  }
}

function parseSlowly(text: string, strict: boolean): Parsed {
  const jsonc = lazy.jsonc();
  const errors: ParseError[] = [];
  const value: unknown = jsonc.parse(text, errors, {
    allowTrailingComma: !strict,
    disallowComments: strict,
    allowEmptyContent: !strict,
  });
  const [first] = errors;
  if (!first) return strict ? { error: "it is not strict JSON", position: "1:1" } : { value: value ?? {} };
  const error = jsonc
    .printParseErrorCode(first.error)
    .replace(/(?<=[a-z])(?=[A-Z])/g, " ")
    .toLowerCase();
  return {
    error: error === "invalid comment token" ? "a comment is not allowed" : error,
    position: positionAt(text, first.offset),
  };
}

/** `line:column` of the value at a path, or the start of a text that is nested too deeply. */
export function positionOf(text: string, path: JsonPath): string {
  const jsonc = lazy.jsonc();
  const tree = bestEffort(() => jsonc.parseTree(text, [], { allowTrailingComma: true }));
  return positionAt(text, (tree && jsonc.findNodeAtLocation(tree, path))?.offset ?? 0);
}

/** The indentation and line ending that a JSON text uses. */
export function layoutOf(text: string): { indent: string; eol: string } {
  return { indent: /^[ \t]+(?=")/m.exec(text)?.[0] ?? "  ", eol: text.includes("\r\n") ? "\r\n" : "\n" };
}
