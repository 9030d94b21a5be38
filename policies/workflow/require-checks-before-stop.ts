import { clip, definePolicy, inShell } from "../../src/index.js";
import { afterEdit, cannotCheck, failureOf, GATE, gate } from "../support/gate.js";
import { NEEDS_TRUST, Project } from "../support/project.js";

const name = "require-checks-before-stop";
const SHOWN_LINES = 30;
const COMMAND_NOT_FOUND = 127;

function detectedChecks(project: Project): string[] {
  const manager = project.packageManagers.find((candidate) => /npm|yarn|bun/.test(candidate)) ?? "npm";
  const scripts = ["typecheck", "type-check", "check-types", "lint", "build"].filter(
    (script) => script in project.scripts,
  );
  const python = project.read("pyproject.toml");
  return [
    ...scripts.map((script) => `${manager} run ${script}`),
    ...(scripts.every((script) => script === "lint") && project.has("tsconfig.json") ? ["tsc --noEmit"] : []),
    ...(project.has("Cargo.toml") ? ["cargo check --quiet"] : []),
    ...(project.has("go.mod") ? ["go vet ./..."] : []),
    ...(python.includes("[tool.ruff") || project.has("ruff.toml") ? ["ruff check ."] : []),
    ...(python.includes("[tool.mypy") || project.has("mypy.ini") ? ["mypy ."] : []),
  ];
}

/** From just before the first line that reads like an error. */
function firstErrors(output: string): string {
  const lines = output.split("\n").filter((line) => line.trim() !== "");
  const first = lines.findIndex((line) => /\berror\b|\bfail|:\d+:\d+/i.test(line) && !line.startsWith("> "));
  const start = Math.max(0, first < 0 ? lines.length - SHOWN_LINES : first - 2);
  return clip(
    lines
      .slice(start, start + SHOWN_LINES)
      .map((line) => clip(line, 400))
      .join("\n"),
    4000,
  );
}

const files = { "package.json": '{"scripts": {"lint": "eslint ."}}' };

export default definePolicy({
  ...GATE,
  name,
  description: "Runs the build, type and lint commands, and hands back the first errors",
  params: {
    commands: {
      type: "strings",
      default: [],
      description: "Shell commands to run; with none, those that the project's files suggest",
    },
  },
  examples: {
    fires: [
      afterEdit("The lint script fails", {
        files,
        programs: { "/bin/sh": { status: 1, stdout: "src/app.ts:3:1 error no-undef" } },
      }),
    ],
    passes: [afterEdit("The lint script passes", { files, programs: { "/bin/sh": {} } })],
  },
  fn: (ctx) =>
    gate(ctx, name, () => {
      const project = new Project(ctx);
      const configured = ctx.params.commands;
      const commands = configured.length > 0 ? configured : detectedChecks(project);
      if (commands.length === 0)
        return cannotCheck(ctx, name, "it found no build, type or lint command. Set its commands parameter.");
      if (configured.length === 0 && !ctx.trusted) return cannotCheck(ctx, name, NEEDS_TRUST);
      let unchecked: string | undefined;
      for (const command of commands) {
        const result = ctx.world.exec(...inShell(command, ctx.world.platform), {
          cwd: ctx.projectRoot,
          env: project.env,
          timeoutMs: ctx.timeLeftMs() - 15_000,
        });
        if (result.outcome === "failed" && result.status !== COMMAND_NOT_FOUND) {
          return `\`${command}\` fails. Fix this before you stop:\n${firstErrors(ctx.mask(`${result.stdout}\n${result.stderr}`.slice(0, 1 << 20)))}`;
        }
        if (result.outcome !== "ok") unchecked = failureOf(`\`${command}\``, result);
      }
      return unchecked === undefined ? undefined : cannotCheck(ctx, name, unchecked);
    }),
});
