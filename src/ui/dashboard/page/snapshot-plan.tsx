/** What undoing one turn or snapshot would do, with the buttons that do it. */
import type { VNode } from "preact";
import { useState } from "preact/hooks";
import type { Restored, SnapshotDetail } from "../routes/snapshots.js";
import { Act, Diff, Problem, Tick } from "./parts.js";
import { request, useAnswer } from "./request.js";

const MOST_SHOWN = 500;

function ChangeRow({
  diffPath,
  change,
  restore,
}: {
  diffPath: string;
  change: SnapshotDetail["changes"][number];
  restore: () => Promise<void>;
}): VNode {
  const [isOpen, setOpen] = useState(false);
  const { data, error } = useAnswer(async () => (isOpen ? request<string>(diffPath) : undefined), [isOpen, diffPath]);
  return (
    <li>
      <button class="summary" aria-expanded={isOpen} onClick={() => setOpen(!isOpen)}>
        <span class="tag">{change.does}</span>
        <span class="name">{change.path}</span>
        {change.editedSince && <span class="verdict ask">edited since</span>}
        {change.by && <small class="by">{change.by}</small>}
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

function Names({ title, rows }: { title: string; rows: { path: string; reason?: string }[] }): VNode | null {
  if (rows.length === 0) return null;
  return (
    <>
      <h4>{title}</h4>
      <ul class="card names">
        {rows.slice(0, MOST_SHOWN).map(({ path, reason }) => (
          <li>
            <span class="name">{path}</span>
            {reason && <small class="by">{reason}</small>}
          </li>
        ))}
        {rows.length > MOST_SHOWN && <li>and {rows.length - MOST_SHOWN} more</li>}
      </ul>
    </>
  );
}

export function SnapshotPlan({
  id,
  undoneBy,
  onRestored,
}: {
  id: string;
  undoneBy: string | undefined;
  onRestored: (id: string) => void;
}): VNode | null {
  const base = `snapshots/${encodeURIComponent(id)}`;
  const [scope, setScope] = useState({ all: false, clean: false });
  const [failure, setFailure] = useState<string>();
  const query = `all=${scope.all}&clean=${scope.clean}`;
  const { data, error } = useAnswer(
    async () => ({ ...(await request<SnapshotDetail>(`${base}?${query}`)), scope }),
    [id, undoneBy, query],
  );
  if (!data) return <Problem text={error} />;
  // What is restored is the plan on the screen, even while another is being fetched.
  const restore = (path?: string) => async (): Promise<void> => {
    const { saved, failed } = await request<Restored>(`${base}/restore`, { path, ...data.scope });
    setFailure(failed.map((entry) => `${entry.path} is left as it is, since ${entry.cause}.`).join(" "));
    if (saved) onRestored(saved);
  };
  const isTurn = data.kind === "turn";
  const count = data.changes.length + data.repositories.length;
  const flags = `${scope.all ? " --all" : ""}${scope.clean ? " --clean" : ""}`;
  return (
    <section class="card padded">
      <h1>
        {isTurn ? "Turn" : "Snapshot"} {data.id}
      </h1>
      <p>
        {isTurn ? "Began" : "Taken"} on {new Date(data.time).toLocaleString()}: <code>{data.command}</code>
      </p>
      <code class="example">{`policy undo ${data.id}${flags}`}</code>
      {isTurn && (
        <div class="toolbar">
          <Tick label="Remove its new files" isOn={scope.clean} set={(clean) => setScope({ ...scope, clean })} />
          <Tick label="Take back others' changes too" isOn={scope.all} set={(all) => setScope({ ...scope, all })} />
        </div>
      )}
      {undoneBy && (
        <p class="status good" role="status">
          Restored. <a href={`#snapshots/${undoneBy}`}>What it replaced</a> is saved too.
        </p>
      )}
      <Problem text={[failure, ...data.problems].join(" ").trim()} />
      {data.notes.map((note) => (
        <p class="muted">{note}</p>
      ))}
      <Names
        title="Comes back with its commits, stashes and committed files"
        rows={data.repositories.map((path) => ({ path }))}
      />
      <h4>{count > 0 ? "Restoring would change" : "There is nothing to restore"}</h4>
      {count > 0 && (
        <>
          <ul class="card">
            {data.changes.slice(0, MOST_SHOWN).map((change) => (
              <ChangeRow
                key={`${change.does === "stage"} ${change.path}`}
                diffPath={`${base}/diff?${query}&${new URLSearchParams({ path: change.path })}`}
                change={change}
                restore={restore(change.path)}
              />
            ))}
          </ul>
          <div class="toolbar">
            <Act primary run={restore()}>
              Restore all {count}
            </Act>
          </div>
        </>
      )}
      <Names title="Left alone" rows={data.leftAlone} />
      <Names title="New files, which stay" rows={data.made.map((path) => ({ path }))} />
      {!isTurn && <Names title="Files that git lacked" rows={data.files.map((path) => ({ path }))} />}
    </section>
  );
}
