import { definePolicy, instruct } from "../../src/index.js";
import { BEFORE_SHELL } from "../support/calls.js";

export default definePolicy({
  name: "warn-global-package-install",
  category: "Packages and habits",
  description: "Warns before installing a package for the whole machine",
  match: BEFORE_SHELL,
  examples: { fires: ["npm i -g typescript", "cargo install ripgrep"], passes: ["npm i -D typescript"] },
  fn(ctx) {
    const effect = ctx.effectsOf("package").find(({ does }) => does === "install-global");
    return (
      effect &&
      instruct(
        `${ctx.cite(effect.command)} installs outside the project. Prefer a dependency of the project, or a runner such as npx or uvx.`,
      )
    );
  },
});
