#!/usr/bin/env node
/** The one entry point: picks the hook path or the CLI. */
import type * as Cli from "../src/ui/cli/main.js";
import { hookBundle } from "../src/runtime/hook/bundles.js";
import type * as Hook from "../src/runtime/hook/main.js";
import { loadCached } from "../src/system/code-cache.js";

const args = process.argv.slice(2);
const first = args.find((arg) => arg !== "--trust" && arg !== "--resident");

if ((first === "--hook" || first?.startsWith("--hook=")) && !args.includes("--help")) {
  const event = args.map((arg) => arg.replace("--hook=", "")).find((arg) => !arg.startsWith("-"));
  const options = { event, trust: args.includes("--trust"), resident: args.includes("--resident") };
  const bundle = loadCached<typeof Hook>(hookBundle(event));
  void bundle.exports.main(options, bundle).then((code) => process.exit(code));
} else {
  // eslint-disable-next-line @typescript-eslint/no-require-imports -- a bundle of its own, which the hook path never reads
  void (require(`${__dirname}/cli.cjs`) as typeof Cli).main(args).then((code) => (process.exitCode = code));
}
