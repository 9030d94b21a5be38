import { readFileSync } from "node:fs";
import type { Plugin } from "esbuild";
import ts from "typescript";

/** Leaves the policies' examples and descriptions out of a bundle. Judging a call needs neither, and building them costs time. */
export const stripDocs: Plugin = {
  name: "strip docs",
  setup(bundler) {
    bundler.onLoad({ filter: /[\\/]policies[\\/]\w+[\\/][\w-]+\.ts$/ }, ({ path }) => {
      const text = readFileSync(path, "utf8");
      const cuts: ts.Node[] = [];
      const visit = (node: ts.Node): void => {
        if (ts.isPropertyAssignment(node) && /^(?:examples|description)$/.test(node.name.getText())) cuts.push(node);
        else ts.forEachChild(node, visit);
      };
      visit(ts.createSourceFile(path, text, ts.ScriptTarget.Latest, true));
      const contents = cuts.reduceRight(
        (rest, node) => rest.slice(0, node.getStart()) + rest.slice(node.end).replace(/^,/, ""),
        text,
      );
      return { contents, loader: "ts" };
    });
  },
};
