/** What a rule's fields hold for an event, and what its operators mean. */
import type { Context } from "../api/policy.js";
import { editsOf, filePathOf, newTextOf } from "../../effects/file-tool-calls.js";
import { matchesWords } from "../../effects/patterns.js";
import { asString, entryOf } from "../../system/data.js";
import { matchesFile } from "../../system/globs.js";
import { relativeTo } from "../../system/paths.js";
import { pythonRegex } from "./python-regex.js";

export interface Condition {
  field: string;
  operator: string;
  pattern: string;
  /** More patterns, of which any will do. */
  others?: string[];
  line: number;
  /** For `regex_match`: a text that holds none of these cannot match. */
  needles?: string[];
}

/** The field of a bare pattern in a rule for all events: whatever the event is about. */
export const SUBJECT = "*";

export const OPERATORS: Record<string, (text: string, pattern: string, ctx: Context) => boolean> = {
  regex_match: (text, pattern) => pythonRegex(pattern).test(text),
  not_regex_match: (text, pattern) => !pythonRegex(pattern).test(text),
  contains: (text, pattern) => text.includes(pattern),
  not_contains: (text, pattern) => !text.includes(pattern),
  equals: (text, pattern) => text === pattern,
  starts_with: (text, pattern) => text.startsWith(pattern),
  ends_with: (text, pattern) => text.endsWith(pattern),
  glob: (text, pattern, ctx) =>
    matchesFile(
      pattern,
      pattern.startsWith("/")
        ? text
        : relativeTo(ctx.projectRoot, ctx.world.files.real(text.startsWith("/") ? text : `${ctx.projectRoot}/${text}`)),
    ),
  runs: (_, pattern, ctx) =>
    ctx.commands.some((command) => !command.inert && matchesWords(pattern, command, { skipOptions: true })),
};

function fieldText(field: string, ctx: Context): string | undefined {
  const { toolInput: input, payload } = ctx;
  if (field === "transcript") return ctx.transcript.text();
  if (!input) {
    const prompt = asString(payload.prompt) ?? asString(payload.user_prompt);
    if (field === SUBJECT) return prompt ?? ctx.transcript.text();
    return field === "user_prompt"
      ? prompt
      : (asString(entryOf(payload, field)) ?? (field === "reason" ? "" : undefined));
  }
  const isEdit = filePathOf(input) !== undefined && ctx.toolName !== "Read";
  if (field === SUBJECT) return asString(input.command) ?? (isEdit ? newTextOf(input) : undefined);
  if (field === "file_path") return filePathOf(input);
  if (isEdit && /^(?:new_text|new_string|content)$/.test(field)) return newTextOf(input);
  if (isEdit && /^old_(?:text|string)$/.test(field))
    return editsOf(input)
      .map((edit) => asString(edit.old_string) ?? "")
      .join("\n");
  const value = entryOf(input, field);
  return value === undefined ? undefined : (asString(value) ?? JSON.stringify(value));
}

const LONGEST_SIFTED = 1 << 16;

/** False only if the condition does not hold. It compiles and runs no pattern. */
export function mayHold(condition: Condition, ctx: Context): boolean {
  const { field, operator, needles } = condition;
  if (field === "transcript") return true;
  if (!needles) return /regex|glob/.test(operator) || holds(condition, ctx);
  const text = fieldText(field, ctx);
  if (text === undefined || text.length > LONGEST_SIFTED) return text !== undefined;
  const lower = text.toLowerCase();
  return needles.some((needle) => lower.includes(needle));
}

/** A condition on a field that the event does not have never holds, whatever its operator. */
export function holds({ field, operator, pattern, others = [] }: Condition, ctx: Context): boolean {
  const text = fieldText(field, ctx);
  const fits = (own: string): boolean => text !== undefined && entryOf(OPERATORS, operator)?.(text, own, ctx) === true;
  return operator.startsWith("not_") ? [pattern, ...others].every(fits) : [pattern, ...others].some(fits);
}
