import { spawnSync } from "node:child_process";

/** The path of the first of these programs that is installed. Without one, the tests that need it are skipped and say so. */
export function findProgram(...names: string[]): string | undefined {
  const path = names
    .map((name) => spawnSync("/bin/sh", ["-c", `command -v ${name}`], { encoding: "utf8" }).stdout.trim())
    .find(Boolean);
  if (!path && process.env.REQUIRE_ALL_TESTS) throw new Error(`${names[0]} is not installed`);
  if (!path) process.stderr.write(`Skipped the tests that need ${names[0]}: it is not installed.\n`);
  return path;
}
