import { definePolicy, deny, parseOptions } from "../../src/index.js";
import { allowPatterns, liveCommands, SHELL_CALL } from "../support/calls.js";

const CHANGES =
  /^(?:workflow (?:run|enable|disable)|run (?:rerun|cancel|delete)|pr merge|release (?:create|edit|delete|delete-asset|upload)|cache delete|(?:secret|variable) (?:set|delete|remove))(?: |$)/;
const PIPELINE_PATH = /\/(?:actions|releases|dispatches|merges?)(?:\/|$)/;

function changesPipeline(args: string[]): boolean {
  const options = parseOptions(args, {
    valued: "-R --repo -X --method -f -F --field --raw-field -H -q --jq",
  });
  const method =
    options.value("-X --method")?.text.toUpperCase() ??
    (options.has("-f -F --field --raw-field --input") ? "POST" : "GET");
  const [verb, path = ""] = options.words;
  return CHANGES.test(options.words.join(" ")) || (verb === "api" && method !== "GET" && PIPELINE_PATH.test(path));
}

export default definePolicy({
  name: "block-gh-pipeline",
  category: "Data and infrastructure",
  description: "Denies gh commands that start or change workflows, runs, merges, releases, caches or secrets",
  match: SHELL_CALL,
  params: { allowPatterns },
  examples: {
    fires: [
      "gh workflow run deploy.yml",
      "gh -R team/app pr merge 12 --squash",
      "gh api -X PUT repos/team/app/pulls/12/merge",
    ],
    passes: ["gh run view 123 --log", "gh pr create --title 'pr merge'"],
  },
  fn(ctx) {
    const command = liveCommands(ctx).find(({ program, args }) => program === "gh" && changesPipeline(args));
    return (
      command &&
      deny(
        `${ctx.cite(command)} would start or change a pipeline. Give the user the command to run; viewing and listing are fine.`,
      )
    );
  },
});
