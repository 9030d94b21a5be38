import { readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";

/** A folder may import only from the layers above its own in this list. Imports of types alone are free. */
const LAYERS = [
  ["system"],
  ["api", "git", "secrets", "session"],
  ["shell", "transcripts", "llm"],
  ["journal", "context"],
  ["world"],
  ["config", "rules", "snapshots", "activity", "custom"],
  ["engine", "notify"],
  ["testing"],
  ["resident"],
  ["install"],
  ["policies"],
  ["hook"],
  ["reports", "replay", "migrate", "server", "host"],
  ["doctor", "dashboard"],
  ["cli"],
];

const sources = ["src", "policies"]
  .flatMap((root) => readdirSync(root, { recursive: true }).map((name) => join(root, name)))
  .filter((path) => /(?<!\.test)\.tsx?$/.test(path) && path !== "src/index.ts");

const folderOf = (path) => path.replace(/^src\//, "").split("/")[0];
const layerOf = (path) => LAYERS.findIndex((folders) => folders.includes(folderOf(path)));

test("imports point one way", () => {
  const wrong = sources.flatMap((path) =>
    [...readFileSync(path, "utf8").matchAll(/^(?:import|export) (?!type )[^;]*? from "(\.[^"]+)";/gm)]
      .map(([, target]) => join(dirname(path), target))
      .filter(
        (target) => folderOf(target) !== folderOf(path) && (layerOf(path) < 0 || layerOf(target) >= layerOf(path)),
      )
      .map((target) => `${path} -> ${target}`),
  );
  expect(wrong).toEqual([]);
});

test("only the hook's answer knows the client's wire format", () => {
  expect(
    sources.filter((path) =>
      /permissionDecisionReason|updatedToolOutput|additionalContext/.test(readFileSync(path, "utf8")),
    ),
  ).toEqual(["src/agents/claude-code/answer.ts"]);
});
