import type { VNode } from "preact";
import { useState } from "preact/hooks";
import type { Workflow, WorkflowSnapshot } from "../../../history/workflows/record.js";
import { timeOf } from "./chart.js";
import { Markdown } from "./markdown.js";
import { Act, Problem, TextField } from "./parts.js";
import { request, useAnswer } from "./request.js";

const NOTES = {
  useCase: "Use case",
  outcome: "Outcome",
  approach: "Approach",
  reuseWhen: "Reuse when",
  watchouts: "Watch for",
};

const TextArea = ({
  label,
  value,
  rows,
  set,
}: {
  label: string;
  value: string;
  rows: number;
  set: (value: string) => void;
}): VNode => (
  <label>
    {label}
    <textarea rows={rows} value={value} onInput={(event) => set(event.currentTarget.value)} />
  </label>
);

/** Each text as it is, and each list as one item a line. The checks are facts, and are not edited. */
function SnapshotFields({
  snapshot,
  set,
}: {
  snapshot: WorkflowSnapshot;
  set: (snapshot: WorkflowSnapshot) => void;
}): VNode {
  return (
    <div class="notes">
      {(Object.entries(snapshot) as [string, string | string[]][])
        .filter(([key]) => key !== "checks")
        .map(([key, value]) => (
          <TextArea
            label={`Snapshot: ${key.replace(/[A-Z]/g, (letter) => ` ${letter.toLowerCase()}`)}`}
            rows={3}
            value={[value].flat().join("\n")}
            set={(text) => set({ ...snapshot, [key]: typeof value === "string" ? text : text.split("\n") })}
          />
        ))}
    </div>
  );
}

/** Rates a session and keeps it in the library. */
export function WorkflowForm({ id }: { id: string }): VNode {
  const path = `workflows/${encodeURIComponent(id)}`;
  const { data, error } = useAnswer(() => request<Workflow>(path), [id]);
  const [latest, setLatest] = useState<Workflow>();
  const [changes, setChanges] = useState<Partial<Omit<Workflow, "tags">> & { tags?: string; regenerate?: boolean }>({});
  const [view, setView] = useState("Context");
  const base = latest ?? data;
  if (!base) return error ? <Problem text={error} /> : <p class="muted">Reading the conversation…</p>;
  const shown = { ...base, tags: base.tags.join(", "), ...changes };
  const change = (key: string) => (value: unknown) => setChanges((old) => ({ ...old, [key]: value }));
  const preview = async (wanted: typeof changes): Promise<void> => {
    setLatest(await request<Workflow>(`${path}/preview`, wanted));
    setChanges(wanted);
  };
  const save = async (): Promise<void> => {
    setLatest(await request<Workflow>(path, { ...changes, rating: shown.rating }));
    setChanges({});
  };
  const isSaved = base.savedAt !== null && Object.keys(changes).length === 0;
  const isEdited = base.edited.length > 0 || changes.context !== undefined || changes.snapshot !== undefined;
  return (
    <div class="workflow">
      <div class="notes">
        <label>
          Rating
          <select value={shown.rating} onChange={(event) => change("rating")(event.currentTarget.value)}>
            <option value="good">Good: worth reusing</option>
            <option value="skip">Skip</option>
          </select>
        </label>
        <TextField label="Tags, with commas" type="text" value={shown.tags} set={change("tags")} />
        {Object.entries(NOTES).map(([key, label]) => (
          <TextArea label={label} rows={2} value={shown[key as keyof typeof NOTES]} set={change(key)} />
        ))}
      </div>
      <div class="toolbar">
        <Act primary run={save}>
          Save
        </Act>
        <Act run={() => preview(changes)}>Preview</Act>
        <Act run={() => preview({ ...changes, context: undefined, snapshot: undefined, regenerate: true })}>
          Regenerate
        </Act>
        <small role="status">
          {isSaved ? `Saved ${timeOf(base.savedAt!)}` : "Not saved"} · {isEdited ? "edited by hand" : "generated"}
        </small>
        <span class="grow" />
        {["Context", "Edit context", "Edit snapshot"].map((name) => (
          <button aria-pressed={name === view} onClick={() => setView(name)}>
            {name}
          </button>
        ))}
      </div>
      {view === "Context" && <Markdown text={shown.context} />}
      {view === "Edit context" && (
        <TextArea label="Context, in markdown" rows={24} value={shown.context} set={change("context")} />
      )}
      {view === "Edit snapshot" && <SnapshotFields snapshot={shown.snapshot} set={change("snapshot")} />}
    </div>
  );
}

/** On a session's page. The workflow is generated only once this is opened. */
export function WorkflowPanel({ id }: { id: string }): VNode {
  const [wasOpened, setOpened] = useState(false);
  return (
    <details class="panel" onToggle={() => setOpened(true)}>
      <summary>Keep in the library</summary>
      {wasOpened && <WorkflowForm id={id} />}
    </details>
  );
}
