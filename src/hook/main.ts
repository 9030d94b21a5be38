/** `policy --hook [Event]`: stdin to exit code. */
import { writeSync } from "node:fs";
import { codeOf } from "../system/data.js";
import { sleepSync } from "../system/store.js";
import { realWorld } from "../world/world.js";
import { readStdin } from "./payload.js";
import { respond } from "./respond.js";

/** Straight to the descriptor: `process.stdout` costs start-up time, and may not be flushed at exit. */
function writeAll(fd: number, text: string): void {
  const bytes = Buffer.from(text);
  for (let written = 0; written < bytes.length;) {
    try {
      written += writeSync(fd, bytes, written);
    } catch (error) {
      if (codeOf(error) !== "EAGAIN") return;
      sleepSync(1);
    }
  }
}

/** Returns the exit code. */
export async function main(args: readonly string[]): Promise<number> {
  const event = args.map((arg) => arg.replace(/^--hook=/, "")).find((arg) => !arg.startsWith("-"));
  const options = { event, trust: args.includes("--trust"), resident: args.includes("--resident") };
  const { exitCode, stdout, stderr } = await respond(readStdin(), realWorld(process.env), options);
  if (stdout) writeAll(1, stdout);
  if (stderr) writeAll(2, stderr);
  return exitCode;
}
