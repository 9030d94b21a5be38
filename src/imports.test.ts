import { readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import * as api from "./index.js";

/** Each may import only from those before it. */
const LAYERS = [
  "system",
  "effects",
  "services",
  "engine",
  "testing",
  "agents",
  "history",
  "index",
  "policies",
  "runtime",
  "ui",
];

const files = ["src", "policies"]
  .flatMap((root) => readdirSync(root, { recursive: true }).map((name) => join(root, name)))
  .filter((path) => /\.tsx?$/.test(path));
const sources = files.filter((path) => !path.includes(".test."));

const layerOf = (path) => LAYERS.indexOf(path.replace(/^src\//, "").split(/[/.]/)[0]);
const importsOf = (path) =>
  [...readFileSync(path, "utf8").matchAll(/^(?:import|export) [^;]*? from "(\.[^"]+)";/gm)].map(([, target]) => [
    path,
    join(dirname(path), target),
  ]);

test("imports point one way", () => {
  expect(sources.flatMap(importsOf).filter(([from, to]) => layerOf(to) < 0 || layerOf(to) > layerOf(from))).toEqual([]);
});

test("the builtins import only the public API, and their tests the test kit too", () => {
  const isAllowed = ([from, to]) =>
    !to.startsWith("src/") || to === "src/index.js" || (from.includes(".test.") && to === "src/testing/index.js");
  expect(
    files
      .filter((path) => path.startsWith("policies/"))
      .flatMap(importsOf)
      .filter((pair) => !isAllowed(pair)),
  ).toEqual([]);
});

test("all of the public API is documented", () => {
  const docs = readFileSync("docs/api.md", "utf8");
  expect(Object.keys(api).filter((name) => !new RegExp(`\`${name}\\b`).test(docs))).toEqual([]);
});

test("only the agents' folders know their wire formats, variables and settings files", () => {
  const code = (path) => readFileSync(path, "utf8").replace(/examples: \{[^]*?\n {2}\},/, "");
  const pattern =
    /permissionDecision|updatedToolOutput|additionalContext|hookSpecificOutput|CLAUDE_[A-Z]|disableAllHooks|\.claude\/settings/;
  expect(sources.filter((path) => !path.startsWith("src/agents/") && pattern.test(code(path)))).toEqual([]);
});
