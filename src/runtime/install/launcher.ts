/** The shell script that the registered command runs. It finds a Node and the product, whatever has moved since the install. */
import { renameSync, rmSync } from "node:fs";
import { readBytes, readIfPresent } from "../../system/files.js";
import { BUILD_ID, builtFile } from "../../system/package.js";
import { dirname, isWithin, join, portable } from "../../system/paths.js";
import { tempName, writeAtomic } from "../../system/store.js";
import { quoteWord } from "../../system/text.js";
import type { World } from "../../services/world.js";

export const launcherPath = (world: World): string => join(world.dataDir, "bin/hook");

/** A copy of the product, for when a version manager takes the global packages away with the old Node. */
const runtimeFolder = (world: World): string => join(world.dataDir, "runtime");

const VERSION_MANAGERS = [
  '"$HOME"/.volta/bin/node',
  '"${NVM_DIR:-$HOME/.nvm}"/versions/node/*/bin/node',
  '"$HOME"/.local/share/fnm/node-versions/*/installation/bin/node',
  '"$HOME/Library/Application Support"/fnm/node-versions/*/installation/bin/node',
  '"$HOME"/.fnm/node-versions/*/installation/bin/node',
  '"$HOME"/.local/share/mise/installs/node/*/bin/node',
  '"$HOME"/.asdf/installs/nodejs/*/bin/node',
  '"$HOME"/.nodenv/versions/*/bin/node',
  "/opt/homebrew/bin/node",
  "/usr/local/bin/node",
  "/usr/bin/node",
];

export const offMessage = (cause: string): string =>
  `echo ${quoteWord(JSON.stringify({ systemMessage: `hook-policy is OFF: ${cause}` }))}`;

function script(world: World): string {
  const node = portable(process.execPath, world.platform);
  const siblings = `${quoteWord(dirname(dirname(dirname(node))))}/*/bin/node`;
  const movedHome = world.env.POLICY_HOME
    ? `[ -n "$POLICY_HOME" ] || export POLICY_HOME=${quoteWord(world.dataDir)}\n`
    : "";
  return `#!/bin/sh
# Written by \`policy --install-hooks\`, format 1. \`policy doctor --fix\` writes it again.
node=${quoteWord(node)}
entry=${quoteWord(builtFile("policy.cjs"))}
${movedHome}[ -f "$entry" ] || entry=${quoteWord(join(runtimeFolder(world), "policy.cjs"))}
if [ ! -x "$node" ]; then
  for node in "$(command -v node)" ${siblings} ${VERSION_MANAGERS.join(" ")} ""; do
    [ -x "$node" ] && case $("$node" --version 2>/dev/null) in v[2-9][0-9].*) break ;; esac
  done
fi
if [ -x "$node" ] && [ -f "$entry" ]; then exec "$node" "$entry" "$@"; fi
${offMessage("its Node or its package is gone. Install it again, then run: policy doctor --fix")}
`;
}

/** The Node and the package that the launcher tries first. */
export function recordedPaths(world: World): { node: string; entry: string } | undefined {
  const text = readIfPresent(world.files, launcherPath(world));
  const value = (name: string): string | undefined =>
    new RegExp(`^${name}=(.*)`, "m")
      .exec(text ?? "")?.[1]
      ?.replace(/^'|'$/g, "")
      .replaceAll(`'\\''`, "'");
  const [node, entry] = [value("node"), value("entry")];
  return node && entry ? { node, entry } : undefined;
}

export function writeLauncher(world: World): void {
  const runtime = runtimeFolder(world);
  const source = dirname(builtFile("policy.cjs"));
  if (!isWithin(source, runtime) && readIfPresent(world.files, join(runtime, "build")) !== BUILD_ID) {
    const temp = tempName(runtime);
    writeAtomic(join(temp, "build"), BUILD_ID);
    for (const name of world.files.list(source).filter((file) => /\.[cm]js$/.test(file)))
      writeAtomic(join(temp, name), readBytes(join(source, name), 64 << 20));
    rmSync(runtime, { recursive: true, force: true });
    renameSync(temp, runtime);
  }
  writeAtomic(launcherPath(world), script(world), { mode: 0o700 });
}
