/** Reads a markdown rule into plain data, and says why one could never fire. */
import { EDIT_TOOLS } from "../../effects/file-tool-calls.js";
import { SHELL_TOOLS } from "../../effects/model.js";
import { entryOf, messageOf, unique } from "../../system/data.js";
import { encodingProblem } from "../../system/encoding.js";
import { basename } from "../../system/paths.js";
import { suggest } from "../../system/text.js";
import { type Condition, OPERATORS, SUBJECT } from "./conditions.js";
import { examplesOf } from "./examples.js";
import { type Field, parseDocument, type Section } from "./front-matter.js";
import { needlesOf } from "./needles.js";
import { pythonRegex } from "./python-regex.js";
import type { RuleData } from "./rule.js";

class RuleError extends Error {
  constructor(
    readonly line: number,
    message: string,
  ) {
    super(message);
  }
}

interface Kind {
  events: string[];
  tools?: string[];
  /** What a bare pattern is matched against. */
  subject: string;
  /** The fields that such an event has. With a tool matcher, or for all events, any may occur. */
  fields?: string;
}

const KINDS: Record<string, Kind> = {
  bash: {
    events: ["PreToolUse"],
    tools: SHELL_TOOLS,
    subject: "command",
    fields: "command description timeout run_in_background dangerouslyDisableSandbox transcript",
  },
  file: {
    events: ["PreToolUse"],
    tools: EDIT_TOOLS,
    subject: "new_text",
    fields:
      "file_path new_text old_text content new_string old_string replace_all edits notebook_path new_source transcript",
  },
  prompt: { events: ["UserPromptSubmit"], subject: "user_prompt", fields: "user_prompt prompt transcript" },
  stop: { events: ["Stop"], subject: "transcript", fields: "transcript reason last_assistant_message" },
  all: { events: ["PreToolUse", "UserPromptSubmit", "Stop"], subject: SUBJECT },
};

const DECISIONS = { warn: "instruct", block: "deny", deny: "deny", ask: "ask" } as const;

/** A keyword may be followed by a comment; a pattern may not, since `#` can be part of it. */
const keyword = (field: Field | undefined, fallback: string): string =>
  field?.value
    .replace(/\s+#.*/, "")
    .replace(/^["']|["']$/g, "")
    .toLowerCase() || fallback;

function choose<T>(table: Record<string, T>, field: Field | undefined, fallback: string): T {
  const name = keyword(field, fallback);
  const chosen = entryOf(table, name);
  if (chosen) return chosen;
  const names = Object.keys(table);
  throw new RuleError(
    field?.line ?? 1,
    `"${name}" is no ${field?.key}: use ${names.join(", ")}.${suggest(name, names)}`,
  );
}

/** Several events are one kind, whose bare pattern is about whatever each event is. */
function kindOf(field: Field | undefined): Kind {
  const kinds = (field?.list?.length ? field.list.map((value) => ({ ...field, value })) : [field]).map((own) =>
    choose(KINDS, own, "all"),
  );
  if (kinds.length === 1 || kinds.includes(KINDS.all!)) return kinds.length === 1 ? kinds[0]! : KINDS.all!;
  return {
    events: unique(kinds.flatMap(({ events }) => events)),
    tools: kinds.flatMap(({ tools = [] }) => tools),
    subject: SUBJECT,
  };
}

/** Any one of a list's patterns will do. */
function withPattern(field: string, operator: string, given: Field): Condition {
  const { value, list, line } = given;
  if (!list?.length) return { field, operator, pattern: value, line };
  return { field, operator, pattern: list[0]!, others: list.slice(1), line };
}

function conditionOf(item: Field[], kind: Kind, anyField: boolean): Condition {
  const get = (key: string): Field | undefined => item.find((field) => field.key === key);
  const line = item[0]?.line ?? 1;
  const field = get("field")?.value.replace(/\s+#.*/, "") || kind.subject;
  const pattern = get("pattern");
  choose(OPERATORS, get("operator"), "regex_match");
  if (pattern === undefined) throw new RuleError(line, "this condition has no pattern.");
  const fields = anyField ? undefined : kind.fields?.split(" ");
  if (fields && !fields.includes(field))
    throw new RuleError(
      line,
      `this event has no field "${field}": it has ${fields.slice(0, 4).join(", ")}.${suggest(field, fields)}`,
    );
  return withPattern(field, keyword(get("operator"), "regex_match"), pattern);
}

function prepared(condition: Condition): Condition {
  try {
    const patterns = condition.operator.endsWith("regex_match") ? [condition.pattern, ...(condition.others ?? [])] : [];
    const needles = patterns.map((pattern) => needlesOf(pythonRegex(pattern)));
    return condition.operator === "regex_match" && needles.every(Boolean)
      ? { ...condition, needles: needles.flatMap((own) => own ?? []) }
      : condition;
  } catch (error) {
    throw new RuleError(
      condition.line,
      `the pattern is not a valid regular expression: ${messageOf(error).split(": ").at(-1)}.`,
    );
  }
}

/** Throws a RuleError for a rule that could never fire. */
export function parseRule(path: string, text: string): RuleData {
  const document = parseDocument(text);
  if (!document) throw new RuleError(1, "it has no front matter between two lines of ---.");
  const get = (key: string): Section | undefined => document.sections.findLast((section) => section.key === key);
  const name = get("name")?.value.replace(/\s+#.*/, "") || basename(path).replace(/^hookify\.|(?:\.local)?\.md$/g, "");
  const enabled = !/^(?:false|no|off|0)$/.test(keyword(get("enabled"), "true"));
  const kind = kindOf(get("event"));
  const decision = choose(DECISIONS, get("action"), "warn");
  const matcher = get("tool_matcher")?.list?.join("|") ?? get("tool_matcher")?.value.replace(/\s+#.*/, "");
  const toolNames =
    matcher && (matcher !== "*" || !kind.tools) && kind.events[0] === "PreToolUse"
      ? matcher.split("|").map((tool) => tool.trim())
      : kind.tools;
  const bare = get("pattern");
  const items = get("conditions")?.items ?? [];
  const conditions =
    items.length > 0 || !(bare?.value || bare?.list?.length)
      ? items.map((item) => conditionOf(item, kind, toolNames !== kind.tools))
      : [withPattern(kind.subject, "regex_match", bare)];
  if (conditions.length === 0) throw new RuleError(bare?.line ?? 1, "it has neither a pattern nor conditions.");
  const message = document.body || `The rule ${name} matched.`;
  // A bare pattern for all events is about calls and prompts; against the transcript it would fire again at every stop.
  const events = conditions.some(({ field }) => field === SUBJECT)
    ? kind.events.filter((event) => event !== "Stop")
    : kind.events;

  const listed = get("examples");
  const examples = listed && examplesOf(listed, kind.subject, conditions, toolNames?.[0]?.replace("*", "Bash"));
  return {
    name,
    path,
    enabled,
    conditions: conditions.map(prepared),
    ...(kind !== KINDS.all && events.length > 1
      ? { match: { events }, tools: toolNames }
      : { match: { events, toolNames } }),
    decision,
    message,
    examples,
  };
}

/** The rule, and what is wrong with it. A broken rule that is switched off is no problem. */
export function readRule(path: string, text: string | undefined): { data?: RuleData; problem?: string } {
  try {
    if (text === undefined) throw new RuleError(1, "it cannot be read.");
    const garbled = encodingProblem(text);
    return { data: parseRule(path, text), problem: garbled && `${path}:${garbled}.` };
  } catch (error) {
    if (!(error instanceof RuleError)) throw error;
    return /^enabled: *false/im.test(text ?? "")
      ? {}
      : { problem: `${path}:${error.line}: this rule can never fire: ${error.message}` };
  }
}
