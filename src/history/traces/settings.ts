/** Where traces go, and the hook's part in sending them. */

import { Config } from "../../engine/config/config.js";
import type { HookEvent } from "../../engine/context/event.js";
import { Setup } from "../../engine/setup.js";
import type { World } from "../../services/world.js";
import { asString, UserError } from "../../system/data.js";
import { builtFile } from "../../system/package.js";

export interface TraceSettings {
  endpoint: string;
  headers: Record<string, string>;
  previewChars: number;
}

export interface TraceJob {
  settings: TraceSettings;
  session?: string;
  transcript?: string;
  agent: string;
  isFinal: boolean;
}

export const outboxFolder = ({ dataDir }: World): string => `${dataDir}/traces/outbox`;
/** Why the last delivery failed, until one succeeds. */
export const traceFailurePath = ({ dataDir }: World): string => `${dataDir}/traces/failure`;

/** Undefined with no endpoint. The configured headers go only to the configured endpoint. */
export function traceSettings(config: Config, given?: string): TraceSettings | undefined {
  const { endpoint: stored, headers = {}, previewChars = 500 } = config.setting("traces");
  const endpoint = given ?? (config.world.env.POLICY_TRACES_ENDPOINT || stored);
  if (given && !/^https?:\/\/[^/]/.test(given))
    throw new UserError("--endpoint must start with http:// or https://.", 2);
  return endpoint
    ? { endpoint, headers: !stored || endpoint === stored ? headers : {}, previewChars: Math.floor(previewChars) }
    : undefined;
}

/** Hands over to a process of its own, so that no hook waits for the network. */
export function sendTracesLater({ config, world, place }: Setup, { type, sessionId, payload }: HookEvent): void {
  const settings = traceSettings(config);
  const ends = type === "Stop" || type === "SessionEnd";
  if (!settings || !(ends || (type === "SessionStart" && world.files.list(outboxFolder(world)).length > 0))) return;
  const job: TraceJob = {
    settings,
    agent: place.agent ?? "claude",
    isFinal: type === "SessionEnd",
    ...(ends && { session: sessionId, transcript: asString(payload.transcript_path) }),
  };
  world.launch(process.execPath, [builtFile("trace-sender.cjs")], JSON.stringify(job));
}
