/** Makes the hook's bundles smaller. A start costs about as much as the bytes that it loads, whether they run or not. */
import { readFileSync } from "node:fs";
import { basename } from "node:path";
import type { Plugin } from "esbuild";
import ts from "typescript";
import { catalogue } from "../policies/index.js";

/** The libraries that `lazy` loads on need. Each is a file of its own, which most calls never read. */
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

export const SHELL_PART = "lib-shell";

/** Loads the shell model when a call is first analysed, which few events need. Only plain data comes back from it. */
export const lazyShell: Plugin = {
  name: "lazy shell",
  setup(bundler) {
    const contents = `export const analyze = (...args) => require("./${SHELL_PART}.cjs").analyze(...args);`;
    bundler.onLoad({ filter: /[\\/]shell[\\/]analyze\.ts$/ }, () => ({ contents }));
    bundler.onResolve({ filter: new RegExp(SHELL_PART) }, ({ path }) => ({ path, external: true }));
  },
};

const DOCS = /^(?:examples|description|category)$/;

function withoutDocs(path: string): string {
  const text = readFileSync(path, "utf8");
  const cuts: ts.Node[] = [];
  const visit = (node: ts.Node): void => {
    if (ts.isPropertyAssignment(node) && DOCS.test(node.name.getText())) cuts.push(node);
    else ts.forEachChild(node, visit);
  };
  visit(ts.createSourceFile(path, text, ts.ScriptTarget.Latest, true));
  return cuts.reduceRight(
    (rest, node) => rest.slice(0, node.getStart()) + rest.slice(node.end).replace(/^,/, ""),
    text,
  );
}

/** Leaves out the policies' docs and, in the bundle for one event, the code of those that it does not concern. */
export const slimPolicies = (event?: string): Plugin => ({
  name: "slim policies",
  setup: (bundler) =>
    bundler.onLoad({ filter: /[\\/]policies[\\/]\w+[\\/][\w-]+\.ts$/ }, ({ path }) => {
      const policy = catalogue.find(({ name }) => name === basename(path, ".ts"));
      if (!event || policy?.match?.events?.includes(event) !== false)
        return { contents: withoutDocs(path), loader: "ts" };
      const record = JSON.stringify(policy, (key, value: unknown) => (DOCS.test(key) ? undefined : value));
      return { contents: `export default ${record}`, loader: "ts" };
    }),
});
