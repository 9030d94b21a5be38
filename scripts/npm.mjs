import { execSync } from "node:child_process";
import { existsSync, statSync } from "node:fs";
import { join } from "node:path";

export const run = (command, cwd = ".") => execSync(command, { cwd, stdio: ["ignore", 2, 2] });

/** Installs a folder's locked dependencies, unless they are there. A global install's flags leak in here, hence the overrides. */
export function installIn(folder, flags = "") {
  const stamp = join(folder, "node_modules/.package-lock.json");
  if (existsSync(stamp) && statSync(stamp).mtimeMs >= statSync(join(folder, "package-lock.json")).mtimeMs) return;
  run(
    `npm ci --global=false --location=project --prefix . --dry-run=false --include=dev --include=optional --no-audit --no-fund ${flags}`,
    folder,
  );
}
