import type { Example, Policy } from "../api/policy.js";
import { type Condition, SUBJECT } from "./conditions.js";
import type { Section } from "./front-matter.js";

/** A rule's `match` and `no_match` lines as calls. `subject` is the field that its bare pattern would be matched against. */
export function examplesOf(
  section: Section,
  subject: string,
  conditions: readonly Condition[],
  tool: string | undefined,
): Policy["examples"] {
  const examples: { fires: Example[]; passes: Example[] } = { fires: [], passes: [] };
  let heading = "match";
  for (const [first, ...rest] of section.items) {
    if (!first) continue;
    const isLabel = /^(?:(?:must_|should_)?(?:no_|not_)?match(?:es)?|fires|passes)$/.test(first.key);
    if (isLabel) heading = first.key;
    if (isLabel && first.value === "") continue;
    const text = isLabel || !first.key ? first.value : `${first.key}: ${first.value}`;
    const more = Object.fromEntries(rest.map(({ key, value }) => [key, value]));
    const onlyPath = conditions.every(({ field }) => field === "file_path");
    const calls: Record<string, Example> = {
      user_prompt: { prompt: text },
      transcript: {
        event: "Stop",
        files: { "/transcript.jsonl": text },
        payload: { transcript_path: "/transcript.jsonl" },
      },
      new_text: {
        tool: "Edit",
        input: {
          file_path: onlyPath ? text : "example.txt",
          old_string: more.old_text ?? "",
          new_string: text,
          ...more,
        },
      },
    };
    const field = conditions[0]?.field.replace(SUBJECT, "command") ?? "command";
    const call = calls[subject] ?? { tool: tool ?? "Bash", input: { [field]: text, ...more } };
    examples[/no_|not_|passes/.test(heading) ? "passes" : "fires"].push({ ...(call as object), title: text });
  }
  return examples;
}
