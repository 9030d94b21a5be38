import { answered, type Answered, type Loose, type Machine } from "./machine.js";
import { event } from "./payloads.js";

export interface Resident {
  url: string;
  /** Starts a conversation, and the server with it. */
  join(session?: string, env?: Record<string, string>): Answered;
  /** Posts a payload as the client's HTTP hook does. */
  ask(fields: Loose): Promise<Answered>;
}

export function installResident(machine: Machine): Resident {
  machine.cli(["--install-hooks", "--resident"]);
  const { url, headers } = machine.json("~/.claude/settings.json").hooks.PreToolUse[0].hooks[0];
  return {
    url,
    join: (session_id = "session-1", env) =>
      machine.hook(event("SessionStart", { session_id }), { args: ["--resident"], env }),
    async ask(fields) {
      const response = await fetch(url, { method: "POST", headers, body: machine.payload(fields) });
      return answered({ status: response.status, stdout: await response.text(), stderr: "" });
    },
  };
}
