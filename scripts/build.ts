/** Builds `dist`. Every library is bundled, so the package has no dependencies to install. */
import { execFileSync } from "node:child_process";
import { createHash } from "node:crypto";
import { chmodSync, existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { build, type BuildOptions } from "esbuild";
import { catalogue } from "../policies/index.js";
import { jsonSchema } from "../src/engine/config/schema.js";
import { hookBundle, OWN_BUNDLE } from "../src/runtime/hook/bundles.js";
import * as api from "../src/index.js";
import { unicodeEscape } from "../src/system/text.js";
import * as testing from "../src/testing/index.js";
import {
  LAZY_LIBRARIES,
  LAZY_MODULES,
  lazyLibraries,
  lazyModules,
  libraryName,
  partName,
  NEEDED_BY,
} from "./lazy-parts.js";
import { licenceNotices } from "./licences.js";
import { slimPolicies } from "./slim-policies.js";

const ENTRIES = {
  policy: "bin/policy.ts",
  cli: "src/ui/cli/main.ts",
  worker: "src/runtime/server/worker.ts",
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
    ...sources.filter((name) => /(?<!\.test)\.(?:tsx?|css)$/.test(name)).sort(),
    "package.json",
    "package-lock.json",
  ]) {
    if (existsSync(path)) hash.update(readFileSync(path));
  }
  return hash.digest("hex").slice(0, 12);
}

const { version } = JSON.parse(readFileSync("package.json", "utf8")) as { version: string };
const id = buildId();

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
  // Such a file is a module to `require`, and evaluates to its module function for the code cache.
  const cacheable = {
    banner: {
      js: '((run) => typeof module === "object" ? run(module, exports, require, __dirname) : run)((function (module, exports, require, __dirname) {',
    },
    footer: { js: "}))" },
  };
  const parts = [...LAZY_MODULES, ...Object.keys(NEEDED_BY)];
  rmSync("dist", { recursive: true, force: true });
  const results = await Promise.all([
    build({ ...forNode, entryPoints: ENTRIES, plugins: [lazyLibraries] }),
    build({
      ...forNode,
      entryPoints: { host: "src/runtime/user-process/main.ts" },
      plugins: [lazyLibraries, lazyModules(parts)],
    }),
    ...[undefined, ...OWN_BUNDLE].map((event) =>
      build({
        ...forNode,
        ...cacheable,
        entryPoints: { [hookBundle(event)]: "src/runtime/hook/main.ts" },
        plugins: [
          lazyLibraries,
          slimPolicies(event),
          lazyModules(parts.filter((module) => !event || NEEDED_BY[module] !== event)),
        ],
      }),
    ),
    build({
      ...forNode,
      ...cacheable,
      entryPoints: Object.fromEntries(LAZY_LIBRARIES.map((name) => [libraryName(name), name])),
    }),
    build({
      ...forNode,
      ...cacheable,
      entryPoints: Object.fromEntries(parts.map((module) => [partName(module), `src/${module}.ts`])),
      plugins: [lazyLibraries],
    }),
    build({
      ...forNode,
      entryPoints: ["src/runtime/user-process/import-hooks.ts"],
      plugins: [lazyLibraries],
      format: "esm",
      outExtension: { ".js": ".mjs" },
      banner: esmDirname,
    }),
    build({
      ...common,
      entryPoints: [
        { in: "src/ui/dashboard/page/main.tsx", out: "dashboard" },
        { in: "src/ui/dashboard/page/style.css", out: "dashboard" },
      ],
    }),
  ]);
  // The ES module re-exports the CommonJS one, so that both kinds of file register with the same `customPolicies`.
  for (const [name, members] of Object.entries({ index: api, testing })) {
    writeFileSync(
      `dist/${name}.mjs`,
      `import api from "./${name}.cjs";\nexport const { ${Object.keys(members).join(", ")} } = api;\nexport default api;\n`,
    );
  }
  // The hook reads its code as Latin-1, which is quickest.
  for (const path of readdirSync("dist").flatMap((name) => (/^(?:hook|lib-)/.test(name) ? `dist/${name}` : [])))
    writeFileSync(path, readFileSync(path, "utf8").replace(/[\u0080-\uffff]/g, unicodeEscape));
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
