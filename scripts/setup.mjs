// Everything that the tests and benchmarks need, on a fresh machine.
import { installIn, run } from "./npm.mjs";

installIn(".", "--ignore-scripts");
installIn("e2e", "--ignore-scripts");
run("node scripts/run.mjs scripts/build.ts");
