import {
  allow,
  clip,
  type Context,
  definePolicy,
  EDIT_TOOLS,
  instruct,
  isBelow,
  matchesFile,
  relativeTo,
  type Result,
  splitWords,
  tellUser,
} from "../../src/index.js";
import { failureOf } from "../support/gate.js";
import { NEEDS_TRUST, Project } from "../support/project.js";

const WEB = /\.(?:[cm]?[jt]sx?|jsonc?|css)$/;
const PRETTIER = /\.(?:[cm]?[jt]sx?|json[c5]?|s?css|less|html|vue|mdx?|ya?ml|graphql)$/;
const FILE_MARK = /\{(?:file|path)?\}/;

function detectedFormatter(path: string, project: Project): string | undefined {
  const python = path.endsWith(".py") ? project.read("pyproject.toml") : undefined;
  if (WEB.test(path) && (project.has("biome.json") || project.has("biome.jsonc")))
    return "biome format --write --no-errors-on-unmatched";
  if (
    PRETTIER.test(path) &&
    (project.has("node_modules/.bin/prettier") || project.has(".prettierrc") || project.has(".prettierrc.json"))
  )
    return "prettier --write --ignore-unknown";
  if (python?.includes("[tool.black")) return "black --quiet";
  if (python !== undefined && (python.includes("[tool.ruff") || project.has("ruff.toml") || project.has(".ruff.toml")))
    return "ruff format --quiet";
  if (path.endsWith(".go") && project.has("go.mod")) return "gofmt -w";
  if (path.endsWith(".rs") && project.has("Cargo.toml"))
    return `rustfmt --edition ${/edition\s*=\s*"(\d+)"/.exec(project.read("Cargo.toml"))?.[1] ?? "2021"}`;
  return undefined;
}

const skipped = (ctx: Context<unknown>, cause: string): Result =>
  ctx.state.first(cause) ? tellUser(`format-on-edit did not format: ${cause}`, allow(cause)) : allow(cause);

const edit = {
  tool: "Edit",
  input: { file_path: "src/app.ts" },
  output: {},
  files: { "src/app.ts": "", ".prettierrc": "{}" },
};

export default definePolicy({
  name: "format-on-edit",
  category: "Workflow",
  description: "Formats each file that the agent edits; a failure goes back to the model",
  match: { events: ["PostToolUse"], toolNames: EDIT_TOOLS },
  params: {
    commands: {
      type: "map",
      default: {},
      description:
        "A command for each glob; the path replaces {file} or comes last. With none, the project's own formatter",
    },
  },
  examples: {
    fires: [
      {
        ...edit,
        title: "The formatter finds a syntax error",
        programs: { prettier: { status: 2, stderr: "SyntaxError: ')' expected" } },
      },
    ],
    passes: [{ ...edit, title: "The file is formatted", programs: { prettier: {} } }],
  },
  fn(ctx) {
    const { projectRoot, world } = ctx;
    const path = ctx.effectsOf("write")[0]?.path;
    if (!path || !isBelow(path, projectRoot) || !world.files.info(path)) return;
    const project = new Project(ctx);
    const name = relativeTo(projectRoot, path);
    const configured = Object.entries(ctx.params.commands).flatMap(([glob, command]) =>
      matchesFile(glob, name) ? [command] : [],
    );
    const detected = configured.length === 0 ? detectedFormatter(path, project) : undefined;
    if (detected && !ctx.trusted) return skipped(ctx, NEEDS_TRUST);
    for (const command of detected ? [detected] : configured) {
      const words = splitWords(command);
      const [program = "", ...args] = FILE_MARK.test(command)
        ? words.map((word) => word.split(FILE_MARK).join(path))
        : [...words, path];
      const result = world.exec(program, args, {
        cwd: projectRoot,
        env: project.env,
        timeoutMs: Math.min(30_000, ctx.timeLeftMs()),
      });
      if (result.outcome === "failed")
        return instruct(
          `${program} could not format ${name}. Fix this:\n${clip(ctx.mask(`${result.stderr}${result.stdout}`.slice(0, 20_000)).trim(), 2000)}`,
        );
      if (result.outcome !== "ok") return skipped(ctx, failureOf(program, result));
    }
  },
});
