/** Ties machines and servers to the running test. */
import { spawnSync } from "node:child_process";
import { onTestFinished } from "vitest";
import { listen, type Loopback } from "./loopback.js";
import { Machine } from "./machine.js";

export function useMachine(options?: ConstructorParameters<typeof Machine>[0]): Machine {
  const machine = new Machine(options);
  onTestFinished(() => machine.dispose());
  return machine;
}

export async function useServer(...args: Parameters<typeof listen>): Promise<Loopback> {
  const server = await listen(...args);
  onTestFinished(server.close);
  return server;
}

/** The path of the first of these programs that is installed. Without one, the tests that need it are skipped and say so. */
export function findProgram(...names: string[]): string | undefined {
  const path = names
    .map((name) => spawnSync("/bin/sh", ["-c", `command -v ${name}`], { encoding: "utf8" }).stdout.trim())
    .find(Boolean);
  if (!path && process.env.REQUIRE_ALL_TESTS) throw new Error(`${names[0]} is not installed`);
  if (!path) process.stderr.write(`Skipped the tests that need ${names[0]}: it is not installed.\n`);
  return path;
}
