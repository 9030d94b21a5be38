/** A form made from a policy's parameter specs. */
import type { VNode } from "preact";
import { useState } from "preact/hooks";
import type { Parameter } from "../../reports/inventory.js";
import { Problem } from "./parts.js";

function toText({ type, value, secret }: Parameter): string {
  if (secret) return "";
  if (type === "strings") return (value as string[]).join("\n");
  return typeof value === "object" ? JSON.stringify(value, null, 2) : String(value);
}

/** Null takes the parameter back to its default. */
function fromText({ name, type }: Parameter, text: string): unknown {
  if (type === "strings")
    return text
      .split("\n")
      .map((line) => line.trim())
      .filter(Boolean);
  if (text.trim() === "") return null;
  if (type === "string") return text;
  try {
    return JSON.parse(text);
  } catch {
    throw new Error(`${name} is not valid JSON.`);
  }
}

function Field({
  parameter,
  text,
  onEdit,
}: {
  parameter: Parameter;
  text: string;
  onEdit: (text: string) => void;
}): VNode {
  const { type, choices, secret, value } = parameter;
  const shared = { value: text, onInput: (event: Event) => onEdit((event.currentTarget as HTMLInputElement).value) };
  const options = type === "boolean" ? ["true", "false"] : type === "string" && choices && ["", ...choices];
  if (options)
    return (
      <select {...shared}>
        {options.map((option) => (
          <option value={option}>{option || "its own verdict"}</option>
        ))}
      </select>
    );
  if (type === "number") return <input type="number" min="0" step="any" {...shared} />;
  if (type === "string")
    return secret ? (
      <input type="password" autocomplete="off" placeholder={value ? "set, and hidden" : ""} {...shared} />
    ) : (
      <input type="text" {...shared} />
    );
  return (
    <textarea
      rows={Math.min(8, text.split("\n").length + 1)}
      spellcheck={false}
      placeholder={type === "strings" ? "one on each line" : ""}
      {...shared}
    />
  );
}

export function ParameterForm({
  parameters,
  save,
}: {
  parameters: Parameter[];
  save: (params: Record<string, unknown>) => Promise<void>;
}): VNode {
  const [edits, setEdits] = useState<Record<string, string>>({});
  const [outcome, setOutcome] = useState<{ error?: string }>();
  async function submit(event: Event): Promise<void> {
    event.preventDefault();
    try {
      await save(
        Object.fromEntries(
          parameters
            .filter(({ name }) => name in edits)
            .map((parameter) => [parameter.name, fromText(parameter, edits[parameter.name] ?? "")]),
        ),
      );
      setEdits({});
      setOutcome({});
    } catch (error) {
      setOutcome({ error: (error as Error).message });
    }
  }
  const isEdited = Object.keys(edits).length > 0;
  return (
    <form onSubmit={(event) => void submit(event)}>
      {parameters.map((parameter) => (
        <label key={parameter.name}>
          <span>
            <span class="name">{parameter.name}</span> <span class="tag">{parameter.from}</span>
          </span>
          <Field
            parameter={parameter}
            text={edits[parameter.name] ?? toText(parameter)}
            onEdit={(text) => setEdits({ ...edits, [parameter.name]: text })}
          />
          <small>{parameter.description}</small>
        </label>
      ))}
      <Problem text={outcome?.error} />
      <div>
        <button class="primary" disabled={!isEdited}>
          Save
        </button>{" "}
        <small role="status">
          {outcome && !outcome.error && !isEdited ? "Saved. It applies to the next call." : ""}
        </small>
      </div>
    </form>
  );
}
