/** Sends a harmless call through the hook that is really registered. */
import { readAnswer } from "../../agents/claude-code/answer.js";
import { inProjectFolder } from "../../agents/claude-code/environment.js";
import { type Diagnosis, error, REPAIR, warning } from "../../agents/diagnosis.js";
import { MARKER_PATH } from "../../agents/hook-entries.js";
import { DOCTOR_SESSION } from "../../runtime/hook/handle.js";
import { readAddress } from "../../runtime/server/address.js";
import { post, probe } from "../../runtime/server/client.js";
import { hasOpenConversation } from "../../runtime/server/conversations.js";
import type { World } from "../../services/world.js";
import { asRecord, asString, type Json } from "../../system/data.js";
import { inShell } from "../../system/exec.js";
import { clip, oneLine } from "../../system/text.js";
import { steadyNow } from "../../system/time-limit.js";

export interface TestCall {
  /** The hook denies the test call, which shows that a denial gets through. */
  answer: string;
  ms: number;
  fault?: Diagnosis;
}

function serverDown(world: World): Diagnosis {
  return hasOpenConversation(world)
    ? error(
        "server-down",
        "The resident server is not running, so tool calls are refused until the next prompt starts it.",
        "Send a prompt, or run `policy serve`.",
      )
    : warning(
        "server-down",
        "The resident server is not running, so no test call was made. The next conversation starts it.",
        "To test it now, run `policy serve` in another terminal.",
      );
}

async function callServer(entry: Json, payload: Json, world: World): Promise<string | Diagnosis> {
  const address = readAddress(world);
  if (!address || entry.url !== `http://127.0.0.1:${address.port}${MARKER_PATH}`)
    return error("resident-address", "The registered address is not the resident server's.", REPAIR);
  const { state } = await probe(address);
  if (state === "foreign")
    return error(
      "port-taken",
      `Another program holds port ${address.port}, so tool calls go to it and are not guarded.`,
      `${REPAIR} Then restart Claude Code.`,
    );
  if (state === "down") return serverDown(world);
  // With no conversation open, it may end between the two requests.
  return post(address.port, MARKER_PATH, payload, asRecord(entry.headers) as Record<string, string>).then(
    ({ text }) => text,
    () => serverDown(world),
  );
}

export async function testCall(entry: Json, world: World, root: string): Promise<TestCall> {
  const payload = {
    session_id: DOCTOR_SESSION,
    cwd: root,
    hook_event_name: "PreToolUse",
    tool_name: "Bash",
    tool_input: { command: "true" },
  };
  const started = steadyNow();
  let output: string | Diagnosis;
  if (entry.type === "http") {
    output = await callServer(entry, payload, world);
  } else {
    const command = asString(entry.command) ?? "";
    const [program, args] = Array.isArray(entry.args) ? [command, entry.args.map(String)] : inShell(command, "posix");
    const result = world.exec(program, args, {
      cwd: root,
      env: inProjectFolder(world.env, root),
      input: JSON.stringify(payload),
      timeoutMs: 15_000,
    });
    output = result.outcome === "ok" ? result.stdout : `${result.outcome}: ${result.stderr}`;
  }
  const ms = Math.round(steadyNow() - started);
  if (typeof output !== "string") return { answer: "none", ms, fault: output };
  const { denies, message } = readAnswer(output);
  if (denies) return { answer: "deny", ms };
  const said = clip(oneLine(message ?? output), 300) || "nothing";
  return {
    answer: said,
    ms,
    fault: error("no-answer", `The registered hook did not deny the test call. It said: ${said}`, REPAIR),
  };
}
