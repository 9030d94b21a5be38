#!/usr/bin/env node
/** The one entry point: picks the hook path or the CLI. */
import type * as Hook from "../src/runtime/hook/main.js";
import { isHookCall } from "../src/runtime/hook/options.js";
import { loadCached } from "../src/system/code-cache.js";
import type * as Cli from "../src/ui/cli/main.js";

const args = process.argv.slice(2);

if (isHookCall(args)) {
  const bundle = loadCached<typeof Hook>("hook");
  void bundle.exports.main(args, bundle.ran).then((code) => process.exit(code));
} else {
  // eslint-disable-next-line @typescript-eslint/no-require-imports -- a bundle of its own, which the hook path never reads
  void (require(`${__dirname}/cli.cjs`) as typeof Cli).main(args).then((code) => (process.exitCode = code));
}
