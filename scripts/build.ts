/** Builds `dist`. Every library is bundled, so the package has no dependencies to install. */
import { execFileSync } from "node:child_process";
import { createHash } from "node:crypto";
import { chmodSync, existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { build, type BuildOptions, type Plugin } from "esbuild";
import { catalogue } from "../policies/index.js";
import { jsonSchema } from "../src/config/schema.js";
import { hookBundle, OWN_BUNDLE } from "../src/hook/bundles.js";
import * as api from "../src/index.js";
import * as testing from "../src/testing/index.js";
import { licenceNotices } from "./licences.js";
import { slimPolicies } from "./slim.js";

const ENTRIES = {
  policy: "bin/policy.ts",
  cli: "src/cli/main.ts",
  host: "src/host/main.ts",
  worker: "src/server/worker.ts",
  notifier: "src/notify/main.ts",
  index: "src/index.ts",
  testing: "src/testing/index.ts",
};

/** The libraries that `lazy` loads on need. Each is a file of its own, which most calls never read. */
const LAZY_LIBRARIES = ["ignore", "jsonc-parser", "minimatch", "shell-quote", "sucrase", "zod/mini"];

const libraryName = (name: string): string => `lib-${name.split("/")[0]}`;

const lazyLibraries: Plugin = {
  name: "lazy libraries",
  setup: (bundler) =>
    bundler.onResolve({ filter: new RegExp(`^(?:${LAZY_LIBRARIES.join("|")})$`) }, ({ path }) => ({
      path: `./${libraryName(path)}.cjs`,
      external: true,
    })),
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
  const asFunction = { banner: { js: "(function (module, require, __dirname) {" }, footer: { js: "})" } };
  rmSync("dist", { recursive: true, force: true });
  const results = await Promise.all([
    build({ ...forNode, entryPoints: ENTRIES, plugins: [lazyLibraries] }),
    ...[undefined, ...OWN_BUNDLE].map((event) =>
      build({
        ...forNode,
        ...asFunction,
        entryPoints: { [hookBundle(event)]: "src/hook/main.ts" },
        plugins: [lazyLibraries, slimPolicies(event)],
      }),
    ),
    build({
      ...forNode,
      entryPoints: Object.fromEntries(LAZY_LIBRARIES.map((name) => [libraryName(name), name])),
    }),
    build({
      ...forNode,
      entryPoints: ["src/host/import-hooks.ts"],
      plugins: [lazyLibraries],
      format: "esm",
      outExtension: { ".js": ".mjs" },
      banner: esmDirname,
    }),
    build({
      ...common,
      entryPoints: [
        { in: "src/dashboard/page/main.tsx", out: "dashboard" },
        { in: "src/dashboard/page/style.css", out: "dashboard" },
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
  // The hook's bundles are read as Latin-1, which is quickest.
  for (const path of [undefined, ...OWN_BUNDLE].map((event) => `dist/${hookBundle(event)}.cjs`))
    writeFileSync(
      path,
      readFileSync(path, "utf8").replace(
        /[\u0080-\uffff]/g,
        (char) => `\\u${char.charCodeAt(0).toString(16).padStart(4, "0")}`,
      ),
    );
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
