/** The Grep tool, which in every agent is ripgrep over hidden files too. */
import { asString, type Json } from "../system/data.js";
import { escapeGlob } from "../system/globs.js";
import type { Call } from "./call.js";
import { hasMatch, isCatchAll, secretFinder } from "./secret-search.js";
import type { Surroundings } from "./trace.js";
import { concat, EMPTY, literal, type Value } from "./values.js";

/** Claude Code takes several globs in one text, with blanks or commas between them. */
const globsIn = (text: string): string[] => text.match(/(?:\{[^{}\s]*\}|[^\s,])+/g) ?? [];

/** A glob with no slash matches in any folder. */
const anchored = (glob: string): string => (glob.includes("/") ? glob.replace(/^\.?\//, "") : `**/${glob}`);

/**
 * The files of secrets in a folder that pass a search's globs, of which a later one overrules an earlier. One that only
 * a glob such as `*` lets in counts if a line of it matches.
 */
export function secretsSearched(
  world: Surroundings["world"],
  folder: string,
  globs: string,
  pattern: string,
): string[] {
  const find = secretFinder(world);
  const isPicked = new Map<string, boolean>();
  for (const glob of globsIn(globs)) {
    if (!glob.startsWith("!")) {
      for (const path of find(folder, anchored(glob))) isPicked.set(path, isPicked.get(path) || !isCatchAll(glob));
    } else if (isPicked.size > 0) {
      const excluded = anchored(glob.slice(1).replace(/\/$/, ""));
      for (const path of [...find(folder, excluded), ...find(folder, `${excluded}/**`)]) isPicked.delete(path);
    }
  }
  return [...isPicked].filter(([path, picked]) => picked || hasMatch(world, path, pattern)).map(([path]) => path);
}

/** Returns what the model is shown. */
export function applyGrep(input: Json, path: Value, call: Call): Value {
  const globs = asString(input.glob) ?? "";
  const filtered = globsIn(globs)
    .filter((glob) => !glob.startsWith("!"))
    .map((glob) => call.read({ ...literal(`${path.text}/**/${glob}`), glob: `${escapeGlob(path.text)}/**/${glob}` }));
  const named = call.read(path);
  if (input.output_mode !== "content") return EMPTY;
  // A glob overrides `.gitignore`, so even `*` lets the search into `.env`.
  const secrets = secretsSearched(call.trace.world, call.locate(path).path, globs, asString(input.pattern) ?? "");
  return concat([named, ...filtered, ...secrets.map((secret) => call.read(literal(secret)))]);
}
