#!/usr/bin/env node
/** The one entry point: picks the hook path or the CLI. */
import { loadCached } from "../src/system/code-cache.js";

type Bundle = { main(args: string[]): Promise<number> };

const args = process.argv.slice(2);
const first = args.find((arg) => arg !== "--trust" && arg !== "--resident");

if ((first === "--hook" || first?.startsWith("--hook=")) && !args.includes("--help")) {
  const { exports, saveCache } = loadCached<Bundle>("hook.cjs");
  void exports.main(args).then((code) => {
    saveCache();
    process.exit(code);
  });
} else {
  // eslint-disable-next-line @typescript-eslint/no-require-imports -- a bundle of its own, which the hook path never reads
  void (require(`${__dirname}/cli.cjs`) as Bundle).main(args).then((code) => (process.exitCode = code));
}
