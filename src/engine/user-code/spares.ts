/**
 * Processes for users' code that the server starts ahead of need. Each serves one call and has loaded nothing yet, so the
 * code behaves as it does with no server.
 */
import type { World } from "../../services/world.js";
import { Lane } from "./lane.js";

const MOST = 4;
const KEPT_MS = 300_000;

const keyOf = ({ env }: World): string => JSON.stringify(env);

export class Spares {
  private ready: { key: string; lane: Lane }[] = [];

  take(world: World): Lane | undefined {
    const key = keyOf(world);
    const spare = this.ready.find((entry) => entry.key === key && entry.lane.usable);
    this.ready = this.ready.filter((entry) => entry !== spare);
    return spare?.lane;
  }

  add(world: World): void {
    const spare = { key: keyOf(world), lane: new Lane(world) };
    if (this.ready.push(spare) > MOST) this.ready.shift()?.lane.close();
    setTimeout(() => this.ready.includes(spare) && spare.lane.close(), KEPT_MS).unref();
  }
}
