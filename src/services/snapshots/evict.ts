/** Which snapshots go when the store is full. The project that takes the most room gives up its oldest. */

import { groupBy } from "../../system/data.js";
import { DAY_MS } from "../../system/store.js";
import type { Header } from "./store.js";

export interface Holding {
  header: Header;
  /** The bytes of each object that it uses. */
  objects: ReadonlyMap<string, number>;
}

const SMALL_BYTES = 1 << 20;

/** The room that a set of snapshots takes, each object once. */
class Usage {
  bytes = 0;
  private readonly users = new Map<string, number>();
  /** Checkpoints of an unchanged tree share one list, which is then counted once. */
  private readonly lists = new Map<Holding["objects"], number>();

  constructor(holdings: readonly Holding[]) {
    for (const holding of holdings) this.count(holding, 1);
  }

  count({ objects }: Holding, step: 1 | -1): void {
    if (!crossesZero(this.lists, objects, step)) return;
    for (const [object, size] of objects) if (crossesZero(this.users, object, step)) this.bytes += step * size;
  }
}

function crossesZero<Key>(counts: Map<Key, number>, key: Key, step: number): boolean {
  const before = counts.get(key) ?? 0;
  counts.set(key, before + step);
  return before === 0 || before + step === 0;
}

/** What a user is likeliest to need of one project: its latest turns and call, and what a recent undo replaced. */
function mostNeeded(newestFirst: readonly Holding[], now: number): Set<Holding> {
  const headers = newestFirst.map(({ header }) => header);
  const latestTurn = headers.find(({ kind }) => kind === "turn");
  const latestChange = headers.find(({ kind, turn }) => kind !== "turn" && turn);
  const turns = [latestTurn?.turn ?? latestTurn?.id, latestChange?.turn];
  const latestCall = headers.find(({ kind }) => kind === "call");
  const isSmall = ({ objects }: Holding): boolean => [...objects.values()].reduce((a, b) => a + b, 0) < SMALL_BYTES;
  function isNeeded(holding: Holding): boolean {
    const { id, kind, time, turn } = holding.header;
    if (kind === "undo") return now - Date.parse(time) < DAY_MS;
    if (kind === "call") return id === latestCall?.id;
    return turns.includes(turn ?? id) && (kind === "turn" || isSmall(holding));
  }
  return new Set(newestFirst.filter(isNeeded));
}

/** Past the `limit`, it frees room down to the `goal`. The most needed go only if they alone pass the limit, and the newest never. */
export function chooseEvictions(
  newestFirst: readonly Holding[],
  { limit, goal, now }: { limit: number; goal: number; now: number },
): Set<Holding> {
  const evicted = new Set<Holding>();
  const total = new Usage(newestFirst);
  if (total.bytes <= limit) return evicted;
  const projects = [...groupBy(newestFirst, ({ header }) => header.project).values()].map((own) => {
    const needed = mostNeeded(own, now);
    const mayGo = own.filter((holding) => holding !== newestFirst[0]);
    return {
      usage: new Usage(own),
      spare: mayGo.filter((holding) => !needed.has(holding)),
      needed: mayGo.filter((holding) => needed.has(holding)),
    };
  });

  function evictDownTo(bytes: number, from: "spare" | "needed"): void {
    while (total.bytes > bytes) {
      const [largest] = projects.filter((one) => one[from].length > 0).sort((a, b) => b.usage.bytes - a.usage.bytes);
      const oldest = largest?.[from].pop();
      if (!largest || !oldest) return;
      evicted.add(oldest);
      for (const usage of [total, largest.usage]) usage.count(oldest, -1);
    }
  }
  evictDownTo(goal, "spare");
  evictDownTo(limit, "needed");
  return evicted;
}
