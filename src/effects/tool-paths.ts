/** Paths as the inputs of tools spell them. */
import { isRecord } from "../system/data.js";
import { bestEffort } from "../system/store.js";
import type { Call } from "./call.js";
import { literal, type Value } from "./values.js";

/** The path in a `file:` URL. */
export function fileInUrl(url: string): string | undefined {
  const path = /^file:(?:\/\/(?:localhost)?)?(\/[^?#]*)/i.exec(url.trim())?.[1];
  if (path === undefined) return undefined;
  return (bestEffort(() => decodeURIComponent(path)) ?? path).replace(/^\/(?=[a-z]:)/i, "");
}

/** Claude Code drops the blanks around a path, and takes `~` for home. */
export function toolPath(call: Call, text: string): Value {
  const path = (fileInUrl(text) ?? text.trim()).replace(/^~(?=[\\/]|$)/, () => call.trace.world.home);
  // To a tool, a dash is a name and not standard input.
  return literal(path === "-" ? "./-" : path);
}

/** The texts in a field that holds a text, or a list. Of a record in it, those under `keys` count. */
export function textsIn(field: unknown, keys: readonly string[] = []): string[] {
  return [field]
    .flat()
    .flatMap((item) => (isRecord(item) ? keys.map((key) => item[key]) : [item]))
    .filter((item): item is string => typeof item === "string" && item !== "");
}
