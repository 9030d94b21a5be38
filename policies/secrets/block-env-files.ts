import { definePolicy, deny, isEnvFile, type Target } from "../../src/index.js";
import { ANY_CALL } from "../support/calls.js";
import { allowPaths, eitherName, isListed, shown } from "../support/paths.js";

const files = { ".env": "PORT=3000\n" };

export default definePolicy({
  name: "block-env-files",
  category: "Secrets and files",
  description: "Denies showing or overwriting .env, .env.* and .envrc; templates pass",
  defaultOn: true,
  match: ANY_CALL,
  params: { allowPaths },
  examples: {
    fires: [
      "cat .env",
      "grep TOKEN < .env.local",
      { tool: "Read", input: { file_path: "apps/web/.env.production" } },
      { command: "cp .env.example .env", title: "cp .env.example .env  # over an existing one", files },
    ],
    passes: [
      "cat .env.example",
      "cut -d= -f1 .env",
      "docker run --env-file .env app",
      { command: "echo DEBUG=1 >> .env", files },
    ],
  },
  fn(ctx) {
    const { files: disk } = ctx.world;
    // A folder named `.env` is a Python environment.
    const isGuarded = (target: Target): boolean =>
      eitherName(target, isEnvFile) &&
      disk.info(target.path)?.kind !== "folder" &&
      !eitherName(target, (path) => isListed(path, ctx.params.allowPaths, ctx));
    for (const effect of ctx.effects) {
      if (effect.kind === "show" && effect.origin.kind === "file" && isGuarded(effect.origin)) {
        const instead =
          effect.command.program === "Grep"
            ? "Search with a path or glob that leaves it out"
            : "Read its template instead";
        return deny(
          `${ctx.cite(effect.command)} would show the secrets in ${shown(effect.origin.named, ctx)}. ${instead}, or list only the names: \`cut -d= -f1 FILE\`.`,
        );
      }
      if (
        effect.kind === "write" &&
        effect.mode !== "append" &&
        isGuarded(effect) &&
        (effect.mode === "edit" || disk.info(effect.path))
      ) {
        return deny(
          `${ctx.cite(effect.command)} would overwrite ${shown(effect.named, ctx)}, whose values are in no repository. Append a new variable with \`>>\`, or ask the user to make the change.`,
        );
      }
    }
  },
});
