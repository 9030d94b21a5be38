/**
 * Reads a rule's front matter as hookify's users write it, which is not YAML: a value is the rest of its line, with outer
 * quotes stripped and nothing unescaped.
 */
import { splitLines } from "../../system/encoding.js";

export interface Field {
  key: string;
  value: string;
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

function unquote(text: string): string {
  const value = text.trim();
  const quote = value.charAt(0);
  return value.length >= 2 && (quote === '"' || quote === "'") && value.endsWith(quote) ? value.slice(1, -1) : value;
}

function fieldOf(text: string, line: number): Field {
  const colon = text.indexOf(":");
  const key = text.slice(0, Math.max(0, colon)).trim();
  return /^[\w-]+$/.test(key)
    ? { key: key.toLowerCase(), value: unquote(text.slice(colon + 1)), line }
    : { key: "", value: unquote(text), line };
}

/** `field: x, operator: y, pattern: z` on one line. Only a comma before one of these keys separates. */
function inlineFields(text: string, line: number): Field[] {
  if (!text.includes(",") || !/^\{? ?(?:field|operator|pattern):/.test(text)) return [fieldOf(text, line)];
  const inner = text.startsWith("{") && text.endsWith("}") ? text.slice(1, -1) : text;
  return inner.split(/,\s*(?=(?:field|operator|pattern):)/).map((part) => fieldOf(part, line));
}

/** Undefined when the text has no front matter. */
export function parseDocument(text: string): Document | undefined {
  const lines = splitLines(text);
  const start = lines.findIndex((line) => line.trim() !== "");
  const end = lines.findIndex((line, index) => index > start && line.trimEnd() === "---");
  if (lines[start]?.trim() !== "---" || end < 0) return undefined;
  const sections: Section[] = [];
  for (let index = start + 1; index < end; index++) {
    const raw = lines[index] ?? "";
    const content = raw.trim();
    const section = sections.at(-1);
    if (content === "" || content.startsWith("#")) continue;
    if (section && content.startsWith("-")) {
      const item = content.slice(1).trim();
      section.items.push(item ? inlineFields(item, index + 1) : []);
    } else if (section?.value === "" && raw.charAt(0) !== content.charAt(0)) {
      const field = fieldOf(content, index + 1);
      if (field.value === "" || section.items.length === 0) section.items.push([field]);
      else section.items.at(-1)?.push(field);
    } else {
      sections.push({ ...fieldOf(content, index + 1), items: [] });
    }
  }
  return {
    sections,
    body: lines
      .slice(end + 1)
      .join("\n")
      .trim(),
  };
}
