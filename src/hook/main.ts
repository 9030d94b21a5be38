/** `policy --hook [Event]`: stdin to exit code. */
import { writeSync } from "node:fs";
import { analyze } from "../shell/analyze.js";
import type { Loaded } from "../system/code-cache.js";
import { codeOf } from "../system/data.js";
import { sleepSync } from "../system/store.js";
import { realWorld } from "../world/world.js";
import { readStdin } from "./payload.js";
import { type HookOptions, respond, WORK } from "./respond.js";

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

/** A line with most of the shell's syntax, so that the code cache serves later commands too. It is only analysed. */
const TYPICAL_LINE = `cd "$PWD/src" && for f in *.ts; do grep -n 'x' "$f" 2>/dev/null | head -5; done; X=1 git commit -m "$(cat <<'E'\nx\nE\n)" || echo "\${X:-a}" > /dev/null; ls`;

/** Returns the exit code. */
export async function main(options: HookOptions, cache: Pick<Loaded<unknown>, "lacks" | "save">): Promise<number> {
  const world = realWorld(process.env);
  const { exitCode, stdout, stderr, work = 1 } = await respond(readStdin(), world, options);
  if (stdout) writeAll(1, stdout);
  if (stderr) writeAll(2, stderr);
  if (cache.lacks(work)) {
    if (work & WORK.shell) analyze("Bash", { command: TYPICAL_LINE }, { world, cwd: "/nonexistent" });
    cache.save(work);
  }
  return exitCode;
}
