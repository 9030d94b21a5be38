import { definePolicy, deny } from "../../src/index.js";
import { SHELL_CALL } from "../support/calls.js";

export default definePolicy({
  name: "block-force-push",
  category: "Git",
  description: "Denies forced pushes; --force-with-lease passes",
  defaultOn: true,
  match: SHELL_CALL,
  examples: {
    fires: ["git push -f", "git push origin +feature", "git -C app push -uf origin feature"],
    passes: ["git push --force-with-lease", "git push origin feature && rm -f log.txt"],
  },
  fn(ctx) {
    const push = ctx.effectsOf("push").find(({ refs }) => refs.some(({ force }) => force));
    return (
      push &&
      deny(
        `${ctx.cite(push.command)} would overwrite whatever others have pushed. Use \`git push --force-with-lease\`, which checks first.`,
      )
    );
  },
});
