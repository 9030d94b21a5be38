// Builds the package when it is installed from a checkout or a git URL, or packed.
import { existsSync, lstatSync, mkdirSync, realpathSync, unlinkSync } from "node:fs";
import { basename, join } from "node:path";
import { installIn, run } from "./npm.mjs";

/**
 * For `npm install -g <git URL>`, npm starts a second npm in a temporary clone. That one inherits `-g` and links the clone
 * in as the package, so the first would unpack into a folder that it then deletes. This gives the first its folder back.
 */
function unlinkTemporaryClone() {
  const { npm_config_global_prefix: prefix, npm_package_name: name, _PACOTE_NO_PREPARE_: isSecondNpm } = process.env;
  if (!prefix || isSecondNpm || !basename(process.cwd()).startsWith("git-clone")) return;
  const target = join(prefix, process.platform === "win32" ? "" : "lib", "node_modules", name);
  if (!existsSync(target) || !lstatSync(target).isSymbolicLink() || realpathSync(target) !== realpathSync(".")) return;
  unlinkSync(target);
  mkdirSync(target);
}

if (!existsSync("node_modules/esbuild")) installIn(".", "--ignore-scripts");
run("node scripts/run.mjs scripts/build.ts");
unlinkTemporaryClone();
