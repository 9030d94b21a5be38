/** Ties machines and servers to the running test. */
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
