/** A project that two conversations and a person work in, with the engine in this process, and a plain record of who changed what. */
import { chmodSync, readdirSync, readFileSync, rmSync, statSync, truncateSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { Receipts } from "../../src/engine/receipts.js";
import { respond } from "../../src/runtime/hook/respond.js";
import { expireSnapshots } from "../../src/services/snapshots/expire.js";
import { KEPT_DAYS, snapshotIds, timeOfId } from "../../src/services/snapshots/store.js";
import { SavedProject } from "../../src/services/undo/saved-project.js";
import { Undo } from "../../src/services/undo/undo.js";
import { realWorld, type World } from "../../src/services/world.js";
import { DAY_MS, sleepSync } from "../../src/system/store.js";
import type { Loose, Machine } from "./machine.js";
import { prompt, result, stop } from "./payloads.js";

export type Tree = Record<string, string>;

export interface Change {
  path: string;
  /** Undefined for a deletion. */
  text: string | undefined;
  /** A conversation, or `person`. */
  by: string;
  time: number;
  /** Another conversation's command was running. */
  isShared: boolean;
  isByFileTool: boolean;
}

/** Longer than a tick of the clock that stamps files. Nobody's hands are quicker. */
const PAUSE_MS = 12;

export class ModelProject {
  readonly world: World;
  readonly changes: Change[] = [];
  readonly turns: { session: string; time: number; tree: Tree }[] = [];
  /** Each conversation's command that has begun and not ended. */
  readonly running = new Map<string, Loose>();
  /** Something in the store was damaged, or has expired. */
  isHarmed = false;
  private calls = 0;

  constructor(readonly machine: Machine) {
    this.world = realWorld(machine.env, { cwd: machine.project });
  }

  tree(): Tree {
    const { project } = this.machine;
    const names = readdirSync(project, { recursive: true, encoding: "utf8" }).filter((name) => !/^\.git\b/.test(name));
    const files = names.filter((name) => statSync(join(project, name)).isFile());
    return Object.fromEntries(files.map((name) => [name, this.machine.read(name)]));
  }

  /** Notes what the work does to the files, as this author's. */
  act<T>(by: string, work: () => T): T {
    const before = this.tree();
    sleepSync(PAUSE_MS);
    const value = work();
    const [after, time] = [this.tree(), Date.now()];
    const isShared = [...this.running.keys()].some((session) => session !== by);
    const isByFileTool = this.running.get(by)?.tool_name === "Write";
    for (const path of Object.keys({ ...before, ...after }))
      if (before[path] !== after[path])
        this.changes.push({ path, text: after[path], by, time, isShared, isByFileTool });
    sleepSync(PAUSE_MS);
    return value;
  }

  private async send(session: string, fields: Loose): Promise<string> {
    const later: (() => void)[] = [];
    const world = { ...this.world, afterAnswer: (work: () => void) => void later.push(work) };
    const bytes = Buffer.from(this.machine.payload({ ...fields, session_id: session }));
    const { stdout } = await respond({ bytes, tooLarge: false }, world, {}, { receipts: new Receipts(undefined) });
    for (const work of later) work();
    return stdout;
  }

  async prompt(session: string): Promise<void> {
    await this.end(session);
    this.turns.push({ session, time: Date.now(), tree: this.tree() });
    await this.send(session, prompt("Go on"));
  }

  async stop(session: string): Promise<void> {
    await this.end(session);
    await this.send(session, stop());
  }

  /** Returns whether the call runs. One that asks is declined. */
  async begin(session: string, call: Loose): Promise<boolean> {
    await this.end(session);
    const payload = { ...call, tool_use_id: `toolu_${++this.calls}` };
    if ((await this.send(session, payload)).includes("permissionDecision")) return false;
    this.running.set(session, payload);
    return true;
  }

  async end(session: string): Promise<void> {
    const payload = this.running.get(session);
    this.running.delete(session);
    if (payload) await this.send(session, result(payload));
  }

  /** Lets so much time pass that one snapshot, and all before it, are too old. */
  expire(pick: number): void {
    const ids = snapshotIds(this.world);
    const now = timeOfId(ids[pick % ids.length] ?? "0") + KEPT_DAYS * DAY_MS + 1;
    expireSnapshots({ ...this.world, now: () => now });
    this.isHarmed = true;
  }

  damage(pick: number, how: "remove" | "cut" | "spoil"): void {
    const files = this.machine.sh("find ~/.policy/snapshots -type f -size +0 | xargs -rd '\\n' ls -tr").split("\n");
    const path = files[pick % files.length] ?? "";
    const bytes = readFileSync(path);
    chmodSync(path, 0o600);
    if (how === "remove") rmSync(path);
    if (how === "cut") truncateSync(path, bytes.length >> 1);
    if (how === "spoil") writeFileSync(path, bytes.fill("#", bytes.length >> 1, (bytes.length >> 1) + 1));
    this.isHarmed = true;
  }

  /** Each command reads the store afresh. */
  undo(): Undo {
    return new Undo(new SavedProject(this.world, this.machine.project));
  }
}
