/** The shell script that the registered command runs. It finds a Node and the product, whatever has moved since the install. */
import { renameSync, rmSync } from "node:fs";
import { shellPrefixPath, shellPrefixScript } from "../../agents/claude-code/shell-prefix.js";
import { launcherPath, offMessage } from "../../agents/hook-command.js";
import type { World } from "../../services/world.js";
import { realExec } from "../../system/exec.js";
import { readBytes, readIfPresent } from "../../system/files.js";
import { BUILD_ID, builtFile, packageFolder } from "../../system/package.js";
import { dirname, isAbsolute, isWithin, join, portable } from "../../system/paths.js";
import { tempName, writeAtomic } from "../../system/store.js";
import { quoteWord } from "../../system/text.js";

/** A bash that can open a TCP connection, which the thin client needs. */
export function findBash({ platform, files, env }: World): string | undefined {
  if (platform === "win32") return undefined;
  // Built without network support, it would take the address for a missing file.
  const test = ["--norc", "-p", "-c", ": </dev/tcp/127.0.0.1/no-such-port"];
  return ["/bin", ...(env.PATH ?? "").split(":")]
    .map((folder) => join(folder, "bash"))
    .filter((path) => isAbsolute(path) && files.info(path))
    .find((path) => /no-such-port: (?!No such file)/.test(realExec(path, test, { env: {} }).stderr));
}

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

const GONE = "its Node or its package is gone. Install it again, then run: policy doctor --fix";

function script(world: World): string {
  const node = portable(process.execPath, world.platform);
  const siblings = `${quoteWord(dirname(dirname(dirname(node))))}/*/bin/node`;
  const movedHome = world.env.POLICY_HOME
    ? `[ -n "$POLICY_HOME" ] || export POLICY_HOME=${quoteWord(world.dataDir)}\n`
    : "";
  return `#!/bin/sh
# Written by \`policy --install-hooks\`, format 2. \`policy doctor --fix\` writes it again.
node=${quoteWord(node)}
entry=${quoteWord(builtFile("policy.cjs"))}
_bash=${quoteWord(findBash(world) ?? "")}
${movedHome}[ -f "$entry" ] || entry=${quoteWord(join(runtimeFolder(world), "policy.cjs"))}
if [ ! -x "$node" ]; then
  for node in "$(command -v node)" ${siblings} ${VERSION_MANAGERS.join(" ")} ""; do
    [ -x "$node" ] && case $("$node" --version 2>/dev/null) in v[2-9][0-9].*) break ;; esac
  done
fi
if [ -x "$node" ] && [ -f "$entry" ]; then
  _client=\${entry%/*}/client.bash
  case " $* " in *" --served "*)
    [ -x "$_bash" ] && [ -f "$_client" ] && exec "$_bash" --norc -p "$_client" "$node" "$entry" "$@"
    set -- "$@" --no-resident ;;
  esac
  exec "$node" "$entry" "$@"
fi
case " $* " in
${["copilot", "cursor"].map((agent) => `  *" --agent=${agent} "*) ${offMessage(GONE, agent)} ;;`).join("\n")}
  *) ${offMessage(GONE)} ;;
esac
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

/** A teammate who only installed the package has no launcher, and one of format 1 knows no server. */
export function ensureLauncher(world: World): void {
  if (!readIfPresent(world.files, launcherPath(world))?.includes("_bash=")) writeLauncher(world);
}

export function writeLauncher(world: World): void {
  const runtime = runtimeFolder(world);
  const source = packageFolder();
  if (!isWithin(source, runtime) && readIfPresent(world.files, join(runtime, "build")) !== BUILD_ID) {
    const temp = tempName(runtime);
    writeAtomic(join(temp, "build"), BUILD_ID);
    for (const name of world.files.list(source).filter((file) => /\.(?:[cm]js|bash|wasm)$/.test(file)))
      writeAtomic(join(temp, name), readBytes(join(source, name), 64 << 20));
    rmSync(runtime, { recursive: true, force: true });
    renameSync(temp, runtime);
  }
  writeAtomic(launcherPath(world), script(world), { mode: 0o700 });
  writeAtomic(shellPrefixPath(world), shellPrefixScript(process.execPath, runtime), { mode: 0o700 });
}
