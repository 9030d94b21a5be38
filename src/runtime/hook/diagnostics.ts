/** Diagnostics, as `POLICY_LOG_LEVEL` and `POLICY_HOOK_LOG_FILE` ask for them. */
import { renameSync } from "node:fs";
import { join, resolve } from "../../system/paths.js";
import { appendLine, bestEffort } from "../../system/store.js";
import type { World } from "../../services/world.js";

const LEVELS = ["info", "warn", "error"];
const LARGEST_FILE = 1 << 20;

/** Returns the text for stderr. */
export function diagnose(
  { env, dataDir, home, now }: World,
  level: "info" | "warn" | "error",
  message: string,
): string {
  const wanted = LEVELS.indexOf(env.POLICY_LOG_LEVEL?.toLowerCase() ?? "");
  if (LEVELS.indexOf(level) < (wanted < 0 ? 1 : wanted)) return "";
  const line = `hook-policy ${level}: ${message}`;
  const target = env.POLICY_HOOK_LOG_FILE;
  if (target && !/^(?:0|false)$/.test(target)) {
    const path = join(/^(?:1|true)$/.test(target) ? join(dataDir, "logs") : resolve(home, target), "hooks.log");
    bestEffort(
      () =>
        appendLine(path, `${new Date(now()).toISOString()} ${line}`) > LARGEST_FILE && renameSync(path, `${path}.1`),
    );
  }
  return `${line}\n`;
}
