/** From a parsed word to the arguments that a program receives. */
import { forEachChild, type ParsedScript, type SyntaxNode, type Word, type WordPart } from "unbash";
import { escapeGlob } from "../system/globs.js";
import { dirname, join } from "../system/paths.js";
import { expandBraces } from "./braces.js";
import { UNKNOWN } from "./model.js";
import { parameter, type Site, variable } from "./parameters.js";
import { concat, EMPTY, literal, originsOf, unknown, type Value } from "./values.js";

export interface Expansion extends Site {
  /** Walks `$(…)`, `<(…)` or `>(…)`, and returns the word that it leaves. */
  substitute(script: ParsedScript | undefined, operator: "$" | "<" | ">"): Value;
}

/** `bare` text was written unquoted; a `split` value comes from an unquoted expansion. */
interface Piece {
  value: Value;
  kind: "bare" | "quoted" | "split";
}

const quoted = (value: Value): Piece => ({ value, kind: "quoted" });
const bare = (text: string): Piece => ({ value: literal(text), kind: "bare" });

/** Unquoted source text, in which a backslash quotes the next character. */
function barePieces(source: string): Piece[] {
  if (!source.includes("\\")) return [bare(source)];
  return source
    .split(/(\\.)/s)
    .filter((text) => text !== "" && text !== "\\\n")
    .map((text) => (text.length === 2 && text.startsWith("\\") ? quoted(literal(text.charAt(1))) : bare(text)));
}

/** Walks the substitutions anywhere below a node whose value does not matter, such as a test or arithmetic. */
export function runSubstitutions(node: SyntaxNode, site: Expansion): void {
  if (node.type === "Script") site.substitute(node, "$");
  else forEachChild(node, (child) => runSubstitutions(child, site));
}

function partPieces(part: WordPart, site: Expansion, inQuotes: boolean): Piece[] {
  const expanded = (value: Value): Piece[] => [{ value, kind: inQuotes ? "quoted" : "split" }];
  switch (part.type) {
    case "Literal":
      return inQuotes ? [quoted(literal(part.value))] : barePieces(part.text);
    case "Glob":
      if (part.parts?.some(({ type }) => type !== "Literal")) {
        return [bare("["), ...part.parts.flatMap((inner) => partPieces(inner, site, inQuotes)), bare("]")];
      }
      return inQuotes ? [quoted(literal(part.text))] : barePieces(part.text);
    case "SingleQuoted":
    case "AnsiCQuoted":
      return [quoted(literal(part.value))];
    case "DoubleQuoted":
    case "LocaleString":
      return part.parts.length === 0 ? [quoted(EMPTY)] : part.parts.flatMap((inner) => partPieces(inner, site, true));
    case "SimpleExpansion": {
      const value = variable(part.text.slice(1), site);
      return expanded(inQuotes && part.text === "$*" ? { ...value, items: undefined } : value);
    }
    case "ParameterExpansion":
      return expanded(parameter(part, site, (word) => expandToValue(word, site, inQuotes)));
    case "CommandExpansion":
      return expanded(site.substitute(part.script, "$"));
    case "ProcessSubstitution":
      return [quoted(site.substitute(part.script, part.operator))];
    case "ArithmeticExpansion":
      runSubstitutions(part, site);
      return [quoted(unknown())];
    case "ExtendedGlob":
      runSubstitutions(part, site);
      return [bare(part.operator === "!" ? "*" : "?*")];
    case "BraceExpansion":
      if (!part.parts) return barePieces(part.text);
      return [bare("{"), ...part.parts.flatMap((inner) => partPieces(inner, site, inQuotes)), bare("}")];
  }
}

function wordPieces(word: Word, site: Expansion, inQuotes = false): Piece[] {
  if (word.parts) return word.parts.flatMap((part) => partPieces(part, site, inQuotes));
  return inQuotes ? [quoted(literal(word.value))] : barePieces(word.text);
}

function tildeFolder(user: string, site: Site): Value {
  if (user === "" || user === "+" || user === "-")
    return variable(user === "" ? "HOME" : user === "+" ? "PWD" : "OLDPWD", site);
  if (site.scope.remote) return unknown();
  return literal(user === "root" ? "/root" : join(dirname(site.trace.world.home), user));
}

function expandTilde(pieces: Piece[], site: Site): Piece[] {
  const [first, ...rest] = pieces;
  if (first?.kind !== "bare" || !first.value.text.includes("~")) return pieces;
  const match = /^([A-Za-z_]\w*=)?~([\w.+-]*)(?=\/|$)/.exec(first.value.text);
  if (!match || (match[0] === first.value.text && rest.length > 0)) return pieces;
  const folder = { ...tildeFolder(match[2] ?? "", site), items: undefined };
  return [bare(match[1] ?? ""), quoted(folder), bare(first.value.text.slice(match[0].length)), ...rest];
}

function braceAlternatives(pieces: Piece[], site: Site): Piece[][] {
  if (!pieces.some(({ kind, value }) => kind === "bare" && value.text.includes("{"))) return [pieces];
  const units = pieces.flatMap<string | Piece>((piece) => (piece.kind === "bare" ? [...piece.value.text] : [piece]));
  return expandBraces(units, (work) => site.trace.spend(work)).map((word) => {
    const merged: Piece[] = [];
    for (const unit of word) {
      const last = merged.at(-1);
      if (typeof unit !== "string") merged.push(unit);
      else if (last?.kind === "bare") last.value.text += unit;
      else merged.push(bare(unit));
    }
    return merged;
  });
}

const hasWildcard = ({ kind, value }: Piece): boolean =>
  value.glob !== undefined || (kind !== "quoted" && /[*?]|\[.*\]/s.test(value.text.slice(0, 4096)));

function joinPieces(pieces: Piece[], site: Site): Value {
  const values = pieces.map(({ value }) => value);
  const joined = concat(values);
  site.trace.spend(joined.text.length + joined.origins.length + 4);
  if (!pieces.some(hasWildcard)) return joined;
  const glob = pieces
    .map(({ kind, value }) => value.glob ?? (kind === "quoted" ? escapeGlob(value.text) : value.text))
    .join("");
  return { text: joined.text, origins: originsOf(values), glob };
}

/** Word splitting: an unquoted expansion breaks at white space, and an array or listing at each element. */
function splitFields(pieces: Piece[], site: Site): Value[] {
  const fields: Piece[][] = [[]];
  const add = (values: readonly Value[], kind: Piece["kind"]): void =>
    values.forEach((value, index) => {
      if (index > 0) fields.push([]);
      if (value.text !== "" || kind === "quoted") fields.at(-1)?.push({ value, kind });
    });
  for (const { value, kind } of pieces) {
    if (value.items) add(value.items, kind);
    else if (kind !== "split" || value.glob !== undefined || !/[ \t\n]/.test(value.text)) add([value], kind);
    else
      add(
        value.text.split(/[ \t\n]+/).map((text) => ({ text, origins: value.origins })),
        kind,
      );
  }
  return fields.filter((field) => field.length > 0).map((field) => joinPieces(field, site));
}

/** The fields that a word becomes as an argument. */
export function expandWord(word: Word, site: Expansion): Value[] {
  if (!word.parts && !/[~\\{*?[]/.test(word.text)) {
    site.trace.spend(word.text.length + 4);
    return [literal(word.value)];
  }
  return braceAlternatives(wordPieces(word, site), site).flatMap((pieces) =>
    splitFields(expandTilde(pieces, site), site),
  );
}

/** The value of a word that is neither split nor globbed, as on the right of an assignment. */
export function expandToValue(word: Word, site: Expansion, inQuotes = false): Value {
  const pieces = expandTilde(wordPieces(word, site, inQuotes), site);
  return joinPieces(
    pieces.map(({ value }) => quoted(value)),
    site,
  );
}

/** The text of a here-document whose delimiter is not quoted. */
export function expandDocument(text: string, parts: readonly WordPart[] | undefined, site: Expansion): Value {
  if (!parts) return literal(text.replace(/\\([$`\\])|\\\n/g, "$1"));
  const value = joinPieces(
    parts.flatMap((part) => partPieces(part, site, true)),
    site,
  );
  return { text: value.text || UNKNOWN, origins: value.origins };
}
