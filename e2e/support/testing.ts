/** Ties machines and servers to the running test. */
import { onTestFinished } from "vitest";
import { listen, type Loopback } from "./loopback.js";
import { Machine } from "./machine.js";
import { bash } from "./payloads.js";

export function useMachine(options?: ConstructorParameters<typeof Machine>[0]): Machine {
  const machine = new Machine(options);
  onTestFinished(() => machine.dispose());
  return machine;
}

/** With an edited, an untracked and an ignored file, and a dependency. */
export function useMachineWithWork(options?: ConstructorParameters<typeof Machine>[0]): Machine {
  const machine = useMachine(options);
  machine.write("src/app.ts", "edited\n");
  machine.write("notes.md", "draft\n");
  machine.write(".env", "DB=hunter2hunter2\n", 0o600);
  machine.write("node_modules/a/index.js", "a");
  return machine;
}

export async function useServer(...args: Parameters<typeof listen>): Promise<Loopback> {
  const server = await listen(...args);
  onTestFinished(server.close);
  return server;
}

/** The hook's verdict on each Bash command. */
export const verdicts = (machine: Machine, ...commands: string[]): string[] =>
  commands.map((command) => machine.hook(bash(command)).verdict);
