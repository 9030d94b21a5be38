import { definePolicy, deny } from "../../src/index.js";
import { ANY_CALL } from "../support/calls.js";

export default definePolicy({
  name: "protect-env-vars",
  category: "Secrets and files",
  description: "Denies printing the whole environment or a variable named like a secret",
  defaultOn: true,
  match: ANY_CALL,
  examples: {
    fires: ["env", "printenv | sort", "echo $GITHUB_TOKEN", "env | grep -i key"],
    passes: ["echo $PATH", "env NODE_ENV=test npm test", '[ -n "$GITHUB_TOKEN" ] && echo set', "env | cut -d= -f1"],
  },
  fn(ctx) {
    for (const { origin, command } of ctx.effectsOf("show")) {
      if (origin.kind === "environment") {
        return deny(
          `${ctx.cite(command)} would show the environment, secrets included. Print the one variable that you need, or only the names: \`env | cut -d= -f1\`.`,
        );
      }
      if (origin.kind === "variable") {
        return deny(
          `${ctx.cite(command)} would show the secret in ${origin.name}. To see whether it is set: \`[ -n "$${origin.name}" ] && echo set\`.`,
        );
      }
    }
  },
});
