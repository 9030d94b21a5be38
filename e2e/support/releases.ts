/** Builds of earlier releases, from git history, for the tests of what their users stored. */
import { execFileSync } from "node:child_process";
import { cpSync, existsSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { CHECKOUT, Machine, type Ran } from "./machine.js";

/** The commit of each version of the stored formats. */
export const FORMAT_1 = "cc4acd9";
export const FORMAT_2 = "2feb044";

/** The `dist` folder of a commit, built once with today's tools. */
export function builtRelease(commit: string): string {
  const folder = join(CHECKOUT, "e2e/node_modules/.cache", commit);
  if (existsSync(folder)) return join(folder, "dist");
  const temp = mkdtempSync(join(tmpdir(), "policy-release-"));
  const script = `git -c safe.directory='*' archive "$1" | tar -x -C "$2" && cd "$2" && ln -s "$3/node_modules" . && node scripts/run.mjs scripts/build.ts &&
    mkdir -p "$4.$$" && cp -r dist "$4.$$" && { [ -e "$4" ] || mv "$4.$$" "$4"; }; status=$?; rm -rf "$2" "$4.$$"; exit $status`;
  execFileSync("/bin/sh", ["-c", script, "sh", commit, temp, CHECKOUT, folder], { cwd: CHECKOUT });
  return join(folder, "dist");
}

/** Installs a release in the machine. `upgrade` replaces its files with today's, as npm does. */
export function withRelease(
  machine: Machine,
  commit: string,
): { cli(args: string[], input?: string): Ran; upgrade(): void } {
  const dist = join(machine.root, "package/dist");
  const put = (source: string): void => {
    rmSync(dist, { recursive: true, force: true });
    cpSync(source, dist, { recursive: true });
  };
  put(builtRelease(commit));
  return {
    cli: (args, input) => machine.run(process.execPath, [join(dist, "policy.cjs"), ...args], { input }),
    upgrade: () => put(join(CHECKOUT, "dist")),
  };
}
