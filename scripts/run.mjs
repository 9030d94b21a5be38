// Runs a TypeScript script on Node 20: `node scripts/run.mjs <script> [arguments]`.
import { basename, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { build } from "esbuild";

const [script] = process.argv.splice(2, 1);
const outfile = resolve(script, "..", ".scripts", basename(script).replace(/\.ts$/, ".mjs"));
const banner = {
  js: 'import { createRequire as makeRequire } from "node:module"; const require = makeRequire(import.meta.url);',
};
await build({
  entryPoints: [script],
  outfile,
  bundle: true,
  packages: "external",
  platform: "node",
  format: "esm",
  banner,
  logLevel: "error",
});
await import(pathToFileURL(outfile).href);
