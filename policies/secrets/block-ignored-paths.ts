import { definePolicy, deny, ignoreMatcher, isBelow, isKnown, join, relativeTo } from "../../src/index.js";
import { ANY_CALL } from "../support/calls.js";
import { eitherName, shown } from "../support/paths.js";

const files = { ".policyignore": "vendor/\n*.sqlite\n" };

export default definePolicy({
  name: "block-ignored-paths",
  category: "Secrets and files",
  description: "Denies reading or changing what .policyignore or .ckignore lists; build commands pass",
  match: ANY_CALL,
  examples: {
    fires: [
      { command: "cat vendor/lib/index.js", files },
      { tool: "Write", input: { file_path: "data/app.sqlite" }, files },
    ],
    passes: [
      { command: "npm run build", files },
      { command: "cat src/vendor.ts", files },
    ],
  },
  fn(ctx) {
    const { projectRoot, world } = ctx;
    const touches = ctx.effects.flatMap((effect) =>
      "path" in effect && !effect.command.script && isKnown(effect.path) ? [effect] : [],
    );
    const lists =
      touches.length === 0
        ? []
        : [".policyignore", ".ckignore"].flatMap((name) => world.files.read(join(projectRoot, name)) ?? []);
    if (lists.length === 0) return;
    const ignores = ignoreMatcher(lists.join("\n"));
    const isIgnored = (path: string): boolean =>
      isBelow(path, projectRoot) &&
      ignores(relativeTo(projectRoot, path) + (world.files.info(path)?.kind === "folder" ? "/" : ""));
    // Running a tool that lives in a listed folder is building, not reading.
    const runsIt = ({ named, command }: (typeof touches)[number]): boolean =>
      /^(?:node|python|(?:ba|z)?sh|source|\.|php|ruby)$/.test(command.program) || named.endsWith(`/${command.program}`);
    const touch = touches.find(
      (effect) => eitherName(effect, isIgnored) && !(effect.kind === "read" && runsIt(effect)),
    );
    return (
      touch &&
      deny(
        `${ctx.cite(touch.command)} would touch ${shown(touch.named, ctx)}, which the project's ignore file puts off limits. Work with the other files.`,
      )
    );
  },
});
