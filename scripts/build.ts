/** Builds `dist`. Every library is bundled, so the package has no dependencies to install. */
import { execFileSync } from "node:child_process";
import { createHash } from "node:crypto";
import { chmodSync, copyFileSync, existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { build, type BuildOptions } from "esbuild";
import { catalogue } from "../policies/index.js";
import { jsonSchema } from "../src/engine/config/schema.js";
import * as api from "../src/index.js";
import { unicodeEscape } from "../src/system/text.js";
import * as testing from "../src/testing/index.js";
import { licenceNotices } from "./licences.js";

/** Most calls need none of these, so each is a file of its own that `lazy` loads. */
const LIBRARIES = {
  ignore: "lib-ignore",
  "jsonc-parser": "lib-jsonc",
  minimatch: "lib-minimatch",
  "shell-quote": "lib-shell-quote",
  "smol-toml": "lib-toml",
  sucrase: "lib-sucrase",
  "node-sqlite3-wasm": "lib-sqlite",
  undici: "lib-undici",
  yaml: "lib-yaml",
  "zod/mini": "lib-zod",
};

const ENTRIES = {
  hook: "src/runtime/hook/main.ts",
  "user-process": "src/runtime/user-process/main.ts",
  policy: "bin/policy.ts",
  cli: "src/ui/cli/main.ts",
  mcp: "src/ui/mcp/main.ts",
  worker: "src/runtime/server/worker.ts",
  "output-filter": "src/runtime/output-filter.ts",
  "evals-process": "src/runtime/user-process/evals.ts",
  "builtin-evals": "policies/evals.ts",
  "trace-sender": "src/runtime/trace-sender.ts",
  saver: "src/runtime/saver.ts",
  notifier: "src/runtime/notifier.ts",
  index: "src/index.ts",
  testing: "src/testing/index.ts",
};

function buildId(): string {
  const hash = createHash("sha256");
  const sources = ["bin", "src", "policies", "scripts"].flatMap((folder) =>
    readdirSync(folder, { recursive: true, encoding: "utf8" }).map((name) => `${folder}/${name}`),
  );
  for (const path of [
    ...sources.filter((name) => /(?<!\.test)\.(?:tsx?|css|bash)$/.test(name)).sort(),
    "package.json",
    "package-lock.json",
  ]) {
    if (existsSync(path)) hash.update(readFileSync(path));
  }
  return hash.digest("hex").slice(0, 12);
}

const { version } = JSON.parse(readFileSync("package.json", "utf8")) as { version: string };
const id = buildId();

/** Node reads and holds ASCII in half the time and room. esbuild escapes all but regular expressions and raw text, which hold only patterns. */
function escapeToAscii(path: string): void {
  writeFileSync(path, readFileSync(path, "utf8").replace(/[\x80-\uffff]/g, unicodeEscape));
}

async function buildAll(): Promise<void> {
  const common = {
    bundle: true,
    outdir: "dist",
    metafile: true,
    logLevel: "warning",
    logOverride: { "import-is-undefined": "error" },
    legalComments: "none",
    minify: true,
  } satisfies BuildOptions;
  const forNode = {
    ...common,
    platform: "node",
    target: "node20",
    format: "cjs",
    outExtension: { ".js": ".cjs" },
    mainFields: ["module", "main"],
    define: { BUILD: JSON.stringify({ version, id }) },
  } satisfies BuildOptions;
  const esmDirname = {
    js: "const __dirname = import.meta.dirname, require = (await import('node:module')).createRequire(import.meta.url);",
  };
  const ownCode = {
    ...forNode,
    alias: Object.fromEntries(Object.entries(LIBRARIES).map(([name, file]) => [name, `./${file}.cjs`])),
    external: ["./lib-*"],
  };
  rmSync("dist", { recursive: true, force: true });
  const results = await Promise.all([
    build({ ...ownCode, entryPoints: ENTRIES }),
    build({
      ...forNode,
      entryPoints: { failproofai: "src/runtime/user-process/failproofai.ts" },
      footer: { js: 'module.exports = { ...require("./index.cjs"), ...module.exports };' },
    }),
    build({ ...forNode, entryPoints: Object.entries(LIBRARIES).map(([name, file]) => ({ in: name, out: file })) }),
    build({
      ...ownCode,
      entryPoints: ["src/runtime/user-process/import-hooks.ts"],
      format: "esm",
      outExtension: { ".js": ".mjs" },
      banner: esmDirname,
    }),
    build({
      ...common,
      entryPoints: [
        { in: "src/ui/dashboard/page/main.tsx", out: "dashboard" },
        { in: "src/ui/dashboard/page/index.css", out: "dashboard" },
      ],
    }),
  ]);
  escapeToAscii("dist/hook.cjs");
  // The ES module re-exports the CommonJS one, so that both kinds of file register with the same `customPolicies`.
  for (const [name, members] of Object.entries({ index: api, testing })) {
    writeFileSync(
      `dist/${name}.mjs`,
      `import api from "./${name}.cjs";\nexport const { ${Object.keys(members).join(", ")} } = api;\nexport default api;\n`,
    );
  }
  writeFileSync(
    "dist/failproofai.mjs",
    `export * from "./index.mjs";\nimport own from "./failproofai.cjs";\nexport const { allow } = own;\nexport default own;\n`,
  );
  for (const name of ["client", "filter", "greet"])
    copyFileSync(`src/runtime/server/${name}.bash`, `dist/${name}.bash`);
  copyFileSync("node_modules/node-sqlite3-wasm/dist/node-sqlite3-wasm.wasm", "dist/node-sqlite3-wasm.wasm");
  writeFileSync("dist/hooks-config.schema.json", `${JSON.stringify(jsonSchema(catalogue), null, 2)}\n`);
  writeFileSync(
    "dist/THIRD-PARTY-NOTICES.txt",
    licenceNotices(results.flatMap(({ metafile }) => Object.keys(metafile.inputs))),
  );
  execFileSync(process.execPath, ["node_modules/typescript/bin/tsc", "-p", "tsconfig.types.json"], {
    stdio: "inherit",
  });
  chmodSync("dist/policy.cjs", 0o755);
  writeFileSync("dist/build-id", id);
}

// Packing builds too, and must not pull the files from under a hook that is running from them.
if (!existsSync("dist/build-id") || readFileSync("dist/build-id", "utf8") !== id) await buildAll();
