/** What a project's files say about its tools. */
import { asRecord, type Context, type Env, join, type Json, tryJson } from "../../src/index.js";

const LOCK_FILES = {
  "pnpm-lock.yaml": "pnpm",
  "yarn.lock": "yarn",
  "bun.lock": "bun",
  "bun.lockb": "bun",
  "package-lock.json": "npm",
  "uv.lock": "uv",
  "poetry.lock": "poetry",
  "Pipfile.lock": "pipenv",
};

const MANIFESTS = {
  "package.json": "Node",
  "tsconfig.json": "TypeScript",
  "pyproject.toml": "Python",
  "requirements.txt": "Python",
  "Cargo.toml": "Rust",
  "go.mod": "Go",
  Gemfile: "Ruby",
  "composer.json": "PHP",
  "pom.xml": "Java",
  "build.gradle": "Gradle",
  "build.gradle.kts": "Gradle",
  "mix.exs": "Elixir",
  "Package.swift": "Swift",
};

export class Project {
  constructor(private readonly ctx: Context<unknown>) {}

  has(name: string): boolean {
    return this.ctx.world.files.info(join(this.ctx.projectRoot, name)) !== undefined;
  }

  read(name: string): string {
    return this.ctx.world.files.read(join(this.ctx.projectRoot, name)) ?? "";
  }

  get scripts(): Json {
    return asRecord(asRecord(tryJson(this.read("package.json"))).scripts);
  }

  get packageManagers(): string[] {
    return Object.entries(LOCK_FILES).flatMap(([file, manager]) => (this.has(file) ? [manager] : []));
  }

  get kinds(): string[] {
    return [...new Set(Object.entries(MANIFESTS).flatMap(([file, kind]) => (this.has(file) ? [kind] : [])))];
  }

  /** The environment for the project's commands. Its own programs come first only if it is trusted. */
  get env(): Env {
    const { world, projectRoot, trusted } = this.ctx;
    const own = trusted ? ["node_modules/.bin", ".venv/bin"].map((folder) => join(projectRoot, folder)) : [];
    return {
      ...world.env,
      NO_COLOR: "1",
      PATH: [...own, world.env.PATH ?? ""].join(world.platform === "win32" ? ";" : ":"),
    };
  }
}

export const NEEDS_TRUST = "the project's own tools run only once it is trusted. Run `policy trust` in it.";
