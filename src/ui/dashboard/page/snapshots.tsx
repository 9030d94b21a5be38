import type { VNode } from "preact";
import { useState } from "preact/hooks";
import type { SnapshotSummary } from "../../reports/snapshot-summary.js";
import type { SnapshotDetail } from "../routes/snapshots.js";
import { timeOf } from "./chart.js";
import { Act, Diff, Empty, Problem } from "./parts.js";
import { request, useAnswer } from "./request.js";

const KINDS = { turn: "turn", call: "call", version: "edit", undo: "undo" };
const MOST_SHOWN = 500;

function ChangeRow({
  base,
  change,
  restore,
}: {
  base: string;
  change: SnapshotDetail["changes"][number];
  restore: () => Promise<void>;
}): VNode {
  const [isOpen, setOpen] = useState(false);
  const { data, error } = useAnswer(
    async () => (isOpen ? request<string>(`${base}/diff?${new URLSearchParams({ path: change.path })}`) : undefined),
    [isOpen],
  );
  return (
    <li>
      <button class="summary" aria-expanded={isOpen} onClick={() => setOpen(!isOpen)}>
        <span class="tag">{change.does}</span>
        <span class="name">{change.path}</span>
        {change.editedSince && <span class="verdict ask">edited since</span>}
      </button>
      {isOpen && (
        <div class="inset">
          <Problem text={error} />
          {data && <Diff text={data} />}
          <Act run={restore}>Restore this file</Act>
        </div>
      )}
    </li>
  );
}

function Chosen({
  id,
  undoneBy,
  onRestored,
}: {
  id: string;
  undoneBy: string | undefined;
  onRestored: (id: string) => void;
}): VNode | null {
  const base = `snapshots/${encodeURIComponent(id)}`;
  const { data, error } = useAnswer(() => request<SnapshotDetail>(base), [id, undoneBy]);
  if (!data) return <Problem text={error} />;
  const restore = (path?: string) => async (): Promise<void> => {
    const { saved, lost } = await request<{ saved: string; lost: string[] }>(`${base}/restore`, { path });
    onRestored(saved);
    if (lost.length > 0) throw new Error(`Git could not give these back: ${lost.join(", ")}`);
  };
  return (
    <section class="card padded">
      <h1>Snapshot {data.id}</h1>
      <p>
        Taken on {new Date(data.time).toLocaleString()}: <code>{data.command}</code>
      </p>
      <code class="example">policy undo {data.id}</code>
      {undoneBy && (
        <p class="status good" role="status">
          Restored. <a href={`#snapshots/${undoneBy}`}>What it replaced</a> is saved too.
        </p>
      )}
      <h4>{data.changes.length > 0 ? "Restoring would change" : "The files are as they were saved"}</h4>
      {data.changes.length > 0 && (
        <>
          <ul class="card">
            {data.changes.slice(0, MOST_SHOWN).map((change) => (
              <ChangeRow key={change.does + change.path} base={base} change={change} restore={restore(change.path)} />
            ))}
          </ul>
          <div class="toolbar">
            <Act primary run={restore()}>
              Restore all {data.changes.length}
            </Act>
          </div>
        </>
      )}
      <h4>Files that git lacked</h4>
      {data.files.slice(0, MOST_SHOWN).map((file) => (
        <code class="example">{file}</code>
      ))}
      {data.files.length > MOST_SHOWN && <p>and {data.files.length - MOST_SHOWN} more</p>}
    </section>
  );
}

export function Snapshots({ id }: { id: string }): VNode | null {
  const [undone, setUndone] = useState<Record<string, string>>({});
  const { data, error } = useAnswer(
    () => request<(Omit<SnapshotSummary, "files"> & { count: number })[]>("snapshots"),
    [undone],
  );
  const chosen = id || data?.[0]?.id;
  if (!data) return <Problem text={error} />;
  if (!chosen)
    return (
      <Empty title="No snapshots of this project yet">
        One is taken as each turn begins, and before a call destroys work.
      </Empty>
    );
  return (
    <div class="split">
      <ol class="card timeline" aria-label="Snapshots">
        {data.map((snapshot) => (
          <li class={snapshot.kind} key={snapshot.id}>
            <a href={`#snapshots/${snapshot.id}`} aria-current={snapshot.id === chosen ? "true" : undefined}>
              <small>
                {timeOf(snapshot.time)} · {KINDS[snapshot.kind]} · {snapshot.count} saved
              </small>
              <span>{snapshot.command}</span>
            </a>
          </li>
        ))}
      </ol>
      <Chosen
        key={chosen}
        id={chosen}
        undoneBy={undone[chosen]}
        onRestored={(saved) => ((location.hash = `snapshots/${chosen}`), setUndone({ ...undone, [chosen]: saved }))}
      />
    </div>
  );
}
