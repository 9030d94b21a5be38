import { lazy } from "./lazy.js";
import { bestEffort } from "./store.js";

/** Undefined for a text that is not YAML. */
export const tryYaml = (text: string): unknown => bestEffort(() => lazy.yaml().parse(text, { logLevel: "error" }));
