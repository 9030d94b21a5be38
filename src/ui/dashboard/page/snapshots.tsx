import type { VNode } from "preact";
import { useState } from "preact/hooks";
import { plural } from "../../../system/format.js";
import type { SnapshotRow } from "../routes/snapshots.js";
import { timeOf } from "./chart.js";
import { Empty, Problem, Tick } from "./parts.js";
import { request, useAnswer } from "./request.js";
import { SnapshotPlan } from "./snapshot-plan.js";

const KINDS = { turn: "turn", call: "call", version: "version", undo: "undo" };

function Row({ row, isChosen }: { row: SnapshotRow; isChosen: boolean }): VNode {
  const { id, time, kind, session, command, count, changed, names } = row;
  const total = changed ?? count;
  const facts = [timeOf(time), KINDS[kind], kind === "turn" && session?.slice(0, 8)].filter(Boolean);
  return (
    <li class={kind}>
      <a href={`#snapshots/${id}`} aria-current={isChosen ? "true" : undefined}>
        <small>
          {facts.join(" · ")} · {plural(total, "file")} {changed === undefined ? "saved" : "changed"}
        </small>
        <span>{command}</span>
        <span class="muted">{names.join(", ") + (total > names.length ? ", …" : "")}</span>
      </a>
    </li>
  );
}

export function Snapshots({ id }: { id: string }): VNode | null {
  const [undone, setUndone] = useState<Record<string, string>>({});
  const [showsAll, setShowsAll] = useState(false);
  const { data, error } = useAnswer(() => request<SnapshotRow[]>(`snapshots?versions=${showsAll}`), [undone, showsAll]);
  if (!data) return <Problem text={error} />;
  const telling = data.filter(({ changed }) => changed !== 0);
  const rows = showsAll || telling.length === 0 ? data : telling;
  const chosen = id || rows[0]?.id;
  const toggle = <Tick label="Show every version, and turns that changed nothing" isOn={showsAll} set={setShowsAll} />;
  if (!chosen)
    return (
      <Empty title="No snapshots of this project yet">
        One is taken as each turn begins, and before a call destroys work. {toggle}
      </Empty>
    );
  const onRestored = (saved: string): void => {
    location.hash = `snapshots/${chosen}`;
    setUndone({ ...undone, [chosen]: saved });
  };
  return (
    <div class="split">
      <div>
        <ol class="card timeline" aria-label="Snapshots">
          {rows.map((row) => (
            <Row key={row.id} row={row} isChosen={row.id === chosen} />
          ))}
        </ol>
        {toggle}
      </div>
      <SnapshotPlan key={chosen} id={chosen} undoneBy={undone[chosen]} onRestored={onRestored} />
    </div>
  );
}
