#!/usr/bin/env node
/** The one entry point: picks the hook path or the CLI. */
import type * as Hook from "../src/runtime/hook/main.js";
import { isHookCall } from "../src/runtime/hook/options.js";
import { loadCached } from "../src/system/code-cache.js";
import type * as Cli from "../src/ui/cli/main.js";

/** The commands that write to the cache anyway, or that run all the time. */
const KEEP_A_CACHE = ["usage", "sessions", "search", "evals", "workflows", "statusline"];

const FREQUENT_EVENTS = ["PreToolUse", "PostToolUse"];

const args = process.argv.slice(2);

if (isHookCall(args)) {
  const bundle = loadCached<typeof Hook>(
    "hook",
    FREQUENT_EVENTS.find((event) => args.includes(event)),
  );
  void bundle.exports.main(args, bundle.ran).then((code) => process.exit(code));
} else {
  // Node would wait at exit for V8 to optimise SQLite, which takes longer than a query and makes indexing no faster.
  process.getBuiltinModule("node:v8").setFlagsFromString("--liftoff-only");
  const bundle = loadCached<typeof Cli>("cli");
  void bundle.exports.main(args).then((code) => {
    process.exitCode = code;
    if (code === 0 && KEEP_A_CACHE.includes(args[0] ?? "")) bundle.ran(args[0]!);
  });
}
