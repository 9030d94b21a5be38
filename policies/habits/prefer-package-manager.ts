import { definePolicy, deny, entryOf } from "../../src/index.js";
import { SHELL_CALL } from "../support/calls.js";
import { Project } from "../support/project.js";

/** Managers that do the same job. */
const FAMILIES = [
  ["npm", "pnpm", "yarn", "bun"],
  ["pip", "uv", "poetry", "pipenv", "pdm", "conda"],
];
const RUNNERS = { npx: "npm", pnpx: "pnpm", bunx: "bun", uvx: "uv" };

export default definePolicy({
  name: "prefer-package-manager",
  category: "Packages and habits",
  description: "Denies other package managers and names the one to use",
  match: SHELL_CALL,
  params: {
    allowed: {
      type: "strings",
      default: [],
      description: "The managers to use; with none, those whose lock files the project has",
    },
    blocked: { type: "strings", default: [], description: "More programs to deny" },
  },
  examples: {
    fires: [
      { command: "npm install", params: { allowed: ["pnpm"] } },
      { command: "python -m pip install rich", params: { allowed: ["uv"] } },
    ],
    passes: [
      { command: "uv pip install rich", params: { allowed: ["uv"] } },
      { command: "cargo build", params: { allowed: ["pnpm"] } },
    ],
  },
  fn(ctx) {
    const { blocked } = ctx.params;
    for (const command of ctx.commands.filter(({ inert }) => !inert)) {
      const manager = entryOf(RUNNERS, command.program) ?? command.program;
      const family = FAMILIES.find((members) => members.includes(manager));
      if ((!family && !blocked.includes(manager)) || command.script || command.remote) continue;
      const allowed = ctx.params.allowed.length > 0 ? ctx.params.allowed : new Project(ctx).packageManagers;
      if (allowed.includes(manager) || allowed.includes(command.program)) continue;
      const rivals = allowed.filter((name) => family?.includes(name) ?? true);
      if (rivals.length === 0 && !blocked.includes(manager)) continue;
      const wanted = rivals.length > 0 ? rivals : allowed;
      return deny(
        `${ctx.cite(command)} uses ${command.program}, which this project does not. ${wanted.length > 0 ? `Use ${wanted.join(" or ")} instead.` : "Ask the user which tool to use."}`,
      );
    }
  },
});
