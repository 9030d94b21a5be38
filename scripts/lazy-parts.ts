/** Keeps code that most calls never run in files of its own. A start costs about as much as the bytes that it loads. */
import { readFileSync } from "node:fs";
import type { Plugin } from "esbuild";

/** The libraries that `lazy` loads on need. */
export const LAZY_LIBRARIES = ["ignore", "jsonc-parser", "minimatch", "shell-quote", "sucrase", "unbash", "zod/mini"];

export const libraryName = (name: string): string => `lib-${name.split("/")[0]}`;

export const lazyLibraries: Plugin = {
  name: "lazy libraries",
  setup: (bundler) =>
    bundler.onResolve({ filter: new RegExp(`^(?:${LAZY_LIBRARIES.join("|")})$`) }, ({ path }) => ({
      path: `./${libraryName(path)}.cjs`,
      external: true,
    })),
};

/** What only some events always need. The others load it like the modules below. */
export const NEEDED_BY: Record<string, string> = { "shell/analyze": "PreToolUse", "secrets/formats": "PostToolUse" };

/**
 * Our own modules that the hook loads when one of their functions is first called. Each gets its own copy of what it imports,
 * so no class or state may be shared across its edge.
 */
export const LAZY_MODULES = [
  "custom/lane",
  "custom/sandbox",
  "hook/session-start",
  "llm/client",
  "resident/client",
  "rules/parse",
  "shell/code/calls",
  "shell/powershell",
  "shell/programs/sql",
  "snapshots/stake",
  "snapshots/take",
  "transcripts/transcript",
];

export const partName = (module: string): string => `lib-${module.replaceAll("/", "-")}`;

const FORWARD =
  "const forward = (name) => function (...args) { const real = load()[name]; return new.target ? new real(...args) : real(...args); };";

/** Replaces each module by stand-ins for its functions and classes. Importing anything else from it fails the build. */
export const lazyModules = (modules: readonly string[]): Plugin => ({
  name: "lazy modules",
  setup(bundler) {
    bundler.onResolve({ filter: /^\.\/lib-/ }, ({ path }) => ({ path, external: true }));
    bundler.onLoad({ filter: /\.ts$/ }, ({ path }) => {
      const module = modules.find((name) => path.replaceAll("\\", "/").endsWith(`/src/${name}.ts`));
      if (!module) return undefined;
      const names = readFileSync(path, "utf8").match(/(?<=^export (?:async function|function|class) )\w+/gm) ?? [];
      const standIns = names.map((name) => `export const ${name} = /* @__PURE__ */ forward("${name}");`);
      return {
        contents: [`const load = () => require("./${partName(module)}.cjs");`, FORWARD, ...standIns].join("\n"),
      };
    });
  },
});
