/** The conversations that the server answers for. */
import { clientPid, conversationVariables } from "../../agents/claude-code/environment.js";
import { diskState } from "../../services/state.js";
import type { World } from "../../services/world.js";
import { type Env, isAlive } from "../../system/exec.js";

/** A conversation that crashed never says goodbye. Where its process is unknown, this much silence counts as gone. */
const SILENCE_MS = 12 * 3_600_000;

/** Whether a conversation that joined a server, even one that is gone, may still be going on. */
export function hasOpenConversation({ files, dataDir }: World): boolean {
  return files.list(`${dataDir}/sessions`).some((id) => {
    const stored = diskState(dataDir, id).get<Env>("resident");
    return stored !== undefined && (!clientPid(stored) || isAlive(clientPid(stored)));
  });
}

export class Conversations {
  private readonly all = new Map<string, { env: Env; seen: number }>();

  constructor(private readonly world: World) {}

  join(id: string, env: Env): void {
    this.all.set(id, { env, seen: this.world.now() });
    // The environment holds secrets and stays in memory. The folder is enough for a restarted server to find the config.
    diskState(this.world.dataDir, id).set("resident", conversationVariables(env));
  }

  leave(id: string): void {
    this.all.delete(id);
  }

  envOf(id: string): Env {
    const known = this.all.get(id);
    if (known) return ((known.seen = this.world.now()), known.env);
    const stored = id === "" ? undefined : diskState(this.world.dataDir, id).get<Env>("resident");
    const env = { ...this.world.env, ...conversationVariables({}), ...stored };
    if (stored) this.all.set(id, { env, seen: this.world.now() });
    return env;
  }

  /** How many are left, once those that have died are dropped. */
  count(): number {
    for (const [id, { env, seen }] of this.all) {
      const pid = clientPid(env);
      if (pid > 0 ? !isAlive(pid) : this.world.now() - seen > SILENCE_MS) this.all.delete(id);
    }
    return this.all.size;
  }
}
