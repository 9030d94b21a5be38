/**
 * Runs one of the agent's commands with the secrets taken out of its output, whether or not it fails. With no command, it
 * filters its input: that serves the jobs which a command leaves in the background.
 */

import { spawn } from "node:child_process";
import { constants } from "node:os";
import type { Readable } from "node:stream";
import { projectFolder } from "../agents/claude-code/environment.js";
import { allSecrets } from "../services/secrets/detect.js";
import { createTagger, PLACEHOLDER_START, replaceMatches } from "../services/secrets/replace.js";
import { realWorld } from "../services/world.js";
import { builtFile } from "../system/package.js";
import { writeAll } from "../system/store.js";

/** A line that has not ended may be half a secret, so it waits this long for the rest. */
const PATIENCE_MS = 100;
const LONGEST_HELD = 1 << 20;

const world = realWorld(process.env);
const detect = allSecrets(world, projectFolder(world.env) ?? world.cwd, world.cwd);
const tag = createTagger(world);
let held = "";
let timer: NodeJS.Timeout | undefined;

/** Bytes stand as Latin-1, so that all but the secrets pass unchanged. */
function flush(length = held.length): void {
  const text = held.slice(0, length);
  held = held.slice(length);
  writeAll(
    1,
    Buffer.from(
      replaceMatches(text, detect(text), (kind, secret) => `${PLACEHOLDER_START}${kind}:${tag(secret)}]`),
      "latin1",
    ),
  );
}

function filter(input: Readable): void {
  input.on("end", flush).on("data", (chunk: Buffer) => {
    held += chunk.toString("latin1");
    if (held.length > LONGEST_HELD) flush(held.lastIndexOf("\n") + 1 || held.length);
    // Whole lines are gathered too, since a label or a key's first line may come before the secret.
    timer ??= setTimeout(() => ((timer = undefined), flush(held.lastIndexOf("\n") + 1 || held.length)), PATIENCE_MS);
  });
}

const [shell, command] = process.argv.slice(2);
if (shell && command) {
  const child = spawn(shell, ["-c", `exec 2>&1; ${command}`], { stdio: ["inherit", "pipe", "inherit"] });
  filter(child.stdout);
  child.on("exit", (code, signal) => {
    const leave = (): never => (flush(), process.exit(code ?? 128 + constants.signals[signal ?? "SIGTERM"]));
    child.on("close", leave);
    setTimeout(() => {
      spawn(process.execPath, [builtFile("output-filter.cjs")], { stdio: [child.stdout, "inherit", "ignore"] });
      leave();
    }, PATIENCE_MS);
  });
} else {
  filter(process.stdin);
}
