// Everything that the tests and benchmarks need, on a fresh machine.
import { installIn, run } from "./npm.mjs";

installIn(".", "--ignore-scripts");
installIn("e2e", "--ignore-scripts");
// OpenCode's install script picks its program for this machine.
if (process.argv.includes("--agents")) run("npm install --prefix . --no-audit --no-fund", "e2e/agents");
run("node scripts/run.mjs scripts/build.ts");
