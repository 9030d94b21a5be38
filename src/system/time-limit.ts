import { Script } from "node:vm";
import { codeOf, once } from "./data.js";

export const TIMED_OUT = Symbol("timed out");

const SLOT = "hook-policy.timed";
const caller = once(() => new Script(`globalThis[Symbol.for("${SLOT}")]()`));

/** Runs synchronous work, such as a user's regular expression, and cuts it off after `ms`. */
export function withinTime<T>(ms: number, work: () => T): T | typeof TIMED_OUT {
  Reflect.set(globalThis, Symbol.for(SLOT), work);
  try {
    return caller().runInThisContext({ timeout: ms }) as T;
  } catch (error) {
    if (codeOf(error) === "ERR_SCRIPT_EXECUTION_TIMEOUT") return TIMED_OUT;
    throw error;
  } finally {
    Reflect.deleteProperty(globalThis, Symbol.for(SLOT));
  }
}

/** Milliseconds on a steady clock, without loading `perf_hooks`. */
export const steadyNow = (): number => process.uptime() * 1000;

export const pause = (ms: number): Promise<void> => new Promise((resolve) => setTimeout(resolve, ms));
