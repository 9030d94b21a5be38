import { readFileSync } from "node:fs";
import { basename } from "node:path";
import type { Plugin } from "esbuild";
import ts from "typescript";
import { catalogue } from "../policies/index.js";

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
