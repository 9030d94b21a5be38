/** `policy --hook [Event]`: stdin to exit code. */
import { writeSync } from "node:fs";
import { analyze } from "../../effects/analyze.js";
import type { Loaded } from "../../system/code-cache.js";
import { codeOf } from "../../system/data.js";
import { lazy } from "../../system/lazy.js";
import { sleepSync } from "../../system/store.js";
import { realWorld, type World } from "../../services/world.js";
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

const PLAIN_LINE = `cd src && git diff 2>/dev/null | head -5; echo "a b" 'c'`;
const RICH_LINE = `for f in *.ts; do X=1 git commit -m "$(cat <<'E'\nx\nE\n)" "$f" || echo "\${X:-a}" > /dev/null; done`;

/** Runs the code that later commands will need, so that the code cache holds it. The lines are only read. */
function warmUp(world: World): void {
  analyze("Bash", { command: PLAIN_LINE }, { world, cwd: "/nonexistent" });
  JSON.stringify(lazy.unbash().parse(RICH_LINE));
}

/** Returns the exit code. */
export async function main(options: HookOptions, cache: Pick<Loaded<unknown>, "lacks" | "save">): Promise<number> {
  const world = realWorld(process.env);
  const { exitCode, stdout, stderr, work = 1 } = await respond(readStdin(), world, options);
  if (stdout) writeAll(1, stdout);
  if (stderr) writeAll(2, stderr);
  if (cache.lacks(work)) {
    if (work & WORK.shell) warmUp(world);
    cache.save(work);
  }
  return exitCode;
}
