// Builds the package when it is installed from a checkout or a git URL, or packed.
import { installIn, run } from "./npm.mjs";
import { existsSync } from "node:fs";

if (!existsSync("node_modules/esbuild")) installIn(".", "--ignore-scripts");
run("node scripts/run.mjs scripts/build.ts");
