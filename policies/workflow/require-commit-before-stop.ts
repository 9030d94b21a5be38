import { definePolicy, listSome, plural } from "../../src/index.js";
import { afterEdit, cannotCheck, GATE, gate, isRuledOut } from "../support/gate.js";
import { shown } from "../support/paths.js";

const name = "require-commit-before-stop";
const git = { changes: { "src/app.ts": "modified" } } as const;

export default definePolicy({
  ...GATE,
  name,
  description: "Sends the agent back until its changes are committed",
  examples: {
    fires: [afterEdit("The turn ends with an edit uncommitted", { git })],
    passes: [
      afterEdit("All is committed", {}),
      afterEdit("The turn only read files", {
        git,
        after: [{ prompt: "Explain app.ts" }, { command: "cat src/app.ts", output: "" }],
      }),
    ],
  },
  fn: (ctx) =>
    gate(ctx, name, () => {
      if (isRuledOut(ctx, "commit")) return undefined;
      if (!ctx.git) return cannotCheck(ctx, name, "this is no git repository.");
      const files = ctx.git.changes().map(({ path }) => shown(path, ctx));
      return files.length === 0
        ? undefined
        : `There are uncommitted changes in ${plural(files.length, "file")} (${listSome(files, 5)}). Commit your work before you stop.`;
    }),
});
