/**
 * Reads a rule's front matter. hookify's is not YAML: a value is the rest of its line, with outer quotes stripped and nothing
 * unescaped. So lines are split here, and a value goes to the YAML parser when it is written as only YAML would be.
 */

import { asRecord, asString, isRecord } from "../../system/data.js";
import { splitLines } from "../../system/encoding.js";
import { lazy } from "../../system/lazy.js";
import { bestEffort } from "../../system/store.js";

export interface Field {
  key: string;
  value: string;
  /** The items, when the value is a list of texts. */
  list?: string[];
  line: number;
}

/** A key at the left margin, with the list items and keys indented below it. */
export interface Section extends Field {
  items: Field[][];
}

export interface Document {
  sections: Section[];
  body: string;
}

const BLOCK = /^[|>][+-]?\d?(?:\s+#.*)?$/;
const KEYED = /^(?:- +)?[\w-]+:(?:\s|$)/;

const fromYaml = (text: string): unknown =>
  bestEffort(() => asRecord(lazy.yaml().parse(`value: ${text}`, { schema: "failsafe", logLevel: "error" })).value);

function scalarOf(text: string): string {
  const [, quote, inner = ""] = /^(["'])(.*)\1$/s.exec(text) ?? [];
  const [, commented] = /^("(?:[^"\\]|\\.)*"|'(?:[^']|'')*')\s+#/s.exec(text) ?? [];
  if (commented) return scalarOf(commented);
  if (!quote) return text;
  // `"\s"` is hookify's way, and `"\\s"` is YAML's. `"C:\\Users"` matches a backslash in both.
  const isEscaped =
    quote === "'"
      ? /[^']''[^']/.test(inner)
      : !/\\[^\\"]|^\w:\\\\/.test(inner.replace(/(?<!^\w:)\\\\/g, "")) && /\\\\[sSwWdb.(|$*+[]|\\"/.test(inner);
  return (isEscaped ? asString(fromYaml(text)) : undefined) ?? inner;
}

/** A list or a map in brackets, unless it is a pattern that starts with a class. */
function flowOf(key: string, text: string): unknown {
  const isFlow =
    key === "pattern" ? /^\[\s*(["']).+\1\s*,?\s*\](?:\s+#.*)?$/s.test(text) && text.length > 7 : /^[[{]/.test(text);
  if (!isFlow) return undefined;
  const listed = /^\[\s*["']/.test(text)
    ? text.replace(/\]\s+#.*$/, "]").match(/"(?:[^"\\]|\\.)*"|'(?:[^']|'')*'/g)
    : undefined;
  return listed?.map(scalarOf) ?? fromYaml(text);
}

function itemsOf(value: unknown, line: number): Field[][] {
  if (Array.isArray(value))
    return value.map((item) =>
      isRecord(item) ? itemsOf(item, line).flat() : [{ key: "", value: String(item), line }],
    );
  return Object.entries(asRecord(value)).flatMap(([key, item]) =>
    [item].flat().map((text) => [{ key, value: String(text), line }]),
  );
}

/** `more` are the lines that continue the value. */
function fieldOf(text: string, line: number, more: readonly string[] = []): Section {
  const colon = text.indexOf(":");
  const name = text.slice(0, Math.max(0, colon)).trim();
  const key = /^[\w-]+$/.test(name) ? name.toLowerCase() : "";
  const first = (key ? text.slice(colon + 1) : text).trim();
  if (BLOCK.test(first))
    return { key, value: asString(fromYaml([first, ...more].join("\n")))?.trim() ?? "", line, items: [] };
  const whole = [first, ...more.map((part) => part.trim())].filter(Boolean).join(" ");
  const flow = key ? flowOf(key, whole) : undefined;
  const list = Array.isArray(flow) && flow.every((item) => typeof item === "string") ? flow : undefined;
  return { key, value: flow ? "" : scalarOf(whole), list, line, items: flow ? itemsOf(flow, line) : [] };
}

/** `field: x, operator: y, pattern: z` on one line. Only a comma before one of these keys separates. */
function inlineFields(text: string, line: number, more: readonly string[]): Field[] {
  if (!text.includes(",") || !/^\{? ?(?:field|operator|pattern):/.test(text)) return [fieldOf(text, line, more)];
  const inner = /^\{(.*)\}(?:\s+#.*)?$/.exec(text)?.[1] ?? text;
  return inner.split(/,\s*(?=(?:field|operator|pattern):)/).map((part) => fieldOf(part, line));
}

/** The lines after a value's first: all that is deeper for a block, and otherwise what is neither a key nor an item. */
function continuation(lines: readonly string[], index: number): string[] {
  const raw = lines[index]!;
  const depth = raw.search(/[^\s-]|$/) - (KEYED.test(raw.trim()) ? 0 : 1);
  const value = raw.trim().replace(/^(?:- +)?(?:[\w-]+:)?\s*/, "");
  const takesAll = BLOCK.test(value) || /^[[{]\s*$/.test(value);
  const rest = lines.slice(index + 1);
  const end = rest.findIndex((line) =>
    line.trim() === ""
      ? !takesAll
      : line.search(/\S/) <= depth
        ? !(takesAll && /^\s*[\]}]/.test(line))
        : !takesAll && /^(?:#|-(?: |$)|[\w-]+:)/.test(line.trim()),
  );
  return end < 0 ? rest : rest.slice(0, end);
}

/** Undefined when the text has no front matter. */
export function parseDocument(text: string): Document | undefined {
  const all = splitLines(text);
  const start = all.findIndex((line) => line.trim() !== "");
  const end = all.findIndex((line, index) => index > start && line.trimEnd() === "---");
  if (all[start]?.trim() !== "---" || end < 0) return undefined;
  const lines = all.slice(0, end);
  const sections: Section[] = [];
  for (let index = start + 1; index < end; index++) {
    const raw = lines[index] ?? "";
    const content = raw.trim();
    const section = sections.at(-1);
    if (content === "" || content.startsWith("#")) continue;
    const more = continuation(lines, index);
    const line = index + 1;
    index += more.length;
    if (section && content.startsWith("-")) {
      const item = content.slice(1).trim();
      const owner = section.key === "conditions" ? section.items.at(-1)?.at(-1) : section;
      // An item of `pattern:` is a text, whatever colons it has.
      if (
        owner?.value === "" &&
        (owner === section
          ? section.key !== "examples"
          : owner.key === "pattern" && !/^\{? ?(?:field|operator|pattern):/.test(item))
      )
        (owner.list ??= []).push(fieldOf(`value: ${item}`, line, more).value || item);
      else section.items.push(item ? inlineFields(item, line, more) : []);
    } else if (section && /^(?:#.*)?$/.test(section.value) && raw.charAt(0) !== content.charAt(0)) {
      const field = fieldOf(content, line, more);
      if (section.key === "examples" && field.list)
        section.items.push(...field.list.map((value) => [{ key: field.key, value, line }]));
      else if ((field.value === "" && section.key !== "conditions") || section.items.length === 0)
        section.items.push([field]);
      else section.items.at(-1)?.push(field);
    } else {
      sections.push(fieldOf(content.replace(/^((?!pattern)[\w-]+:)\s+#.*/, "$1"), line, more));
    }
  }
  return {
    sections,
    body: all
      .slice(end + 1)
      .join("\n")
      .trim(),
  };
}
