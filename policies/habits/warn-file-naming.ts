import {
  basename,
  type Context,
  definePolicy,
  dirname,
  entryOf,
  instruct,
  isBelow,
  matchesFile,
  relativeTo,
} from "../../src/index.js";
import { BEFORE_CALL } from "../support/calls.js";

const STYLES: Record<string, RegExp> = {
  "kebab-case": /^[a-z\d]+(?:-[a-z\d]+)*$/,
  snake_case: /^_*[a-z\d]+(?:_[a-z\d]+)*_*$/,
  camelCase: /^[a-z][a-zA-Z\d]*$/,
  PascalCase: /^[A-Z][a-zA-Z\d]*$/,
};

const stemOf = (name: string): string => name.split(".", 1)[0] ?? "";
const extensionOf = (name: string): string => name.slice(name.lastIndexOf("."));

/** The one style that all of a file's neighbours of its type share, if at least three of them tell. */
function styleOfNeighbours(path: string, { world }: Context<unknown>): string | undefined {
  const stems = world.files
    .list(dirname(path))
    .filter((name) => extensionOf(name) === extensionOf(path))
    .map(stemOf)
    .filter((stem) => /[-_A-Z]/.test(stem));
  return stems.length < 3
    ? undefined
    : Object.keys(STYLES).find((style) => stems.every((stem) => STYLES[style]?.test(stem)));
}

const write = (file_path: string): { tool: string; input: { file_path: string }; params: Record<string, unknown> } => ({
  tool: "Write",
  input: { file_path },
  params: { convention: { "src/**/*.ts": "kebab-case" } },
});

export default definePolicy({
  name: "warn-file-naming",
  category: "Packages and habits",
  description: "Warns when a new file's name is out of convention",
  match: BEFORE_CALL,
  params: {
    convention: {
      type: "map",
      default: {},
      choices: Object.keys(STYLES),
      description: "A style for each glob; with none, the style of the file's neighbours",
    },
  },
  examples: { fires: [write("src/UserProfile.ts")], passes: [write("src/user-profile.test.ts")] },
  fn(ctx) {
    const conventions = Object.entries(ctx.params.convention);
    for (const { path, mode, command } of ctx.effectsOf("write")) {
      const stem = stemOf(basename(path));
      if (
        mode === "edit" ||
        command.script ||
        !isBelow(path, ctx.projectRoot) ||
        /^[A-Z_]*$|^(?:Docker|Make)file$|[[(\uFFFD]/.test(stem) ||
        ctx.world.files.info(path)
      )
        continue;
      const name = relativeTo(ctx.projectRoot, path);
      const style =
        conventions.length > 0
          ? conventions.find(([glob]) => matchesFile(glob, name))?.[1]
          : styleOfNeighbours(path, ctx);
      if (style && entryOf(STYLES, style)?.test(stem) === false)
        return instruct(`${name} is a new file, and names like it are in ${style} here. Rename it to match.`);
    }
  },
});
