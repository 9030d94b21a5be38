import { definePolicy, instruct } from "../../src/index.js";
import { BEFORE_SHELL } from "../support/calls.js";

export default definePolicy({
  name: "warn-package-publish",
  category: "Packages and habits",
  description: "Warns before publishing a package or image",
  match: BEFORE_SHELL,
  examples: { fires: ["npm publish", "python -m twine upload dist/*"], passes: ["npm publish --dry-run", "npm pack"] },
  fn(ctx) {
    const effect = ctx.effectsOf("package").find(({ does }) => does === "publish");
    return (
      effect &&
      instruct(
        `${ctx.cite(effect.command)} publishes to a registry, which cannot be taken back. Make sure that the user asked for this release.`,
      )
    );
  },
});
