import { definePolicy, deny, isAbsolute, isAgentOutput } from "../../src/index.js";
import { ANY_CALL } from "../support/calls.js";
import { allowPaths, isListed } from "../support/paths.js";
import { workTreeOf } from "../support/places.js";

export default definePolicy({
  name: "block-read-outside-cwd",
  category: "Secrets and files",
  description: "Denies reading outside the project",
  match: ANY_CALL,
  params: { allowPaths },
  examples: {
    fires: ["cat ../other/notes.md", { tool: "Read", input: { file_path: "/etc/hosts" } }, "cd .. && grep -r todo ."],
    passes: [
      "cd packages/api && cat ../../tsconfig.json",
      "/usr/bin/env node app.js < /dev/null",
      { command: "cat /shared/data.csv", params: { allowPaths: ["/shared"] } },
    ],
  },
  fn(ctx) {
    const isOutside = (path: string): boolean =>
      isAbsolute(path) && !path.startsWith("/dev/") && !workTreeOf(path, ctx) && !isAgentOutput(path, ctx.world);
    const read = ctx
      .effectsOf("read")
      .find(({ path, command }) => !command.script && isOutside(path) && !isListed(path, ctx.params.allowPaths, ctx));
    return (
      read &&
      deny(
        `${ctx.cite(read.command)} would read ${read.path}, outside the project. Work with the project's files, or ask the user to add the path to allowPaths.`,
      )
    );
  },
});
