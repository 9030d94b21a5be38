import { definePolicy, plural } from "../../src/index.js";
import {
  afterEdit,
  baseBranch,
  cannotCheck,
  GATE,
  gate,
  isRuledOut,
  missingForRemote,
  remote,
} from "../support/gate.js";

const name = "require-push-before-stop";

export default definePolicy({
  ...GATE,
  name,
  description: "Sends the agent back until its commits are pushed",
  params: { remote, baseBranch },
  examples: {
    fires: [
      afterEdit("Two commits are not on the remote", { git: { answers: { remote: "origin", "rev-list": "2" } } }),
    ],
    passes: [
      afterEdit("All is pushed", { git: { answers: { remote: "origin", "rev-list": "0" } } }),
      afterEdit("There is no remote", {}),
    ],
  },
  fn: (ctx) =>
    gate(ctx, name, () => {
      if (isRuledOut(ctx, "push")) return undefined;
      const { git, params } = ctx;
      const missing = missingForRemote(ctx);
      if (missing) return cannotCheck(ctx, name, missing);
      const count = Number(git?.query("rev-list", "--count", "HEAD", "--not", `--remotes=${params.remote}`, "--") ?? 0);
      if (count === 0) return undefined;
      const onBase = [params.baseBranch, "main", "master"].includes(git?.branch ?? "");
      const how = `${onBase ? "`git switch -c my-change`, then " : ""}\`git push -u ${params.remote} HEAD\``;
      return `${git?.branch} has ${plural(count, "commit")} that ${params.remote} does not. Push before you stop: ${how}.`;
    }),
});
