import type { VNode } from "preact";
import type { SnapshotSummary } from "../api.js";
import { Problem } from "./parts.js";
import { request, useAnswer } from "./request.js";

export function Snapshot({ id }: { id: string }): VNode {
  const { data, error } = useAnswer(() => request<SnapshotSummary>(`snapshots/${encodeURIComponent(id)}`), [id]);
  if (!data) return <Problem text={error} />;
  return (
    <section class="card padded">
      <h1>Snapshot {data.id}</h1>
      <p>
        Taken on {new Date(data.time).toLocaleString()}, before <code>{data.command}</code>.
      </p>
      <h4>To bring the files back</h4>
      <code class="example">policy undo {data.id}</code>
      <h4>Files that only this snapshot holds</h4>
      {data.files.slice(0, 500).map((file) => (
        <code class="example">{file}</code>
      ))}
      {data.files.length > 500 && <p>and {data.files.length - 500} more</p>}
    </section>
  );
}
