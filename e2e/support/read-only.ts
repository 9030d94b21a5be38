import { spawnSync } from "node:child_process";
import { cpSync } from "node:fs";
import { dirname, join } from "node:path";
import { BINARY, type Machine, type Ran } from "./machine.js";

const NOBODY = 65534;

/** Runs the hook while `~/.policy` cannot be written. Root writes whatever the modes say, so it runs a copy as another user. */
export function readOnlyHook(machine: Machine, input: string): Ran {
  const [node, dist] = [join(machine.root, "node"), join(machine.root, "dist")];
  if (!machine.has(dist)) {
    cpSync(process.execPath, node);
    cpSync(dirname(BINARY), dist, { recursive: true });
  }
  machine.sh(`chmod -R a+rX '${machine.root}' && chmod -R a-w ~/.policy`);
  const options = { input, cwd: machine.project, env: machine.env, ...(process.getuid?.() === 0 && { uid: NOBODY }) };
  const ran = spawnSync(node, [join(dist, "policy.cjs"), "--hook"], { ...options, encoding: "utf8" });
  machine.sh("chmod -R u+w ~/.policy");
  return ran;
}
