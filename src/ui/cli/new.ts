import { projectConfigRoot } from "../../engine/config/switches.js";
import { findBuiltin } from "../../engine/config/validate.js";
import { UserError } from "../../system/data.js";
import { join } from "../../system/paths.js";
import { writeInPlace } from "../../system/store.js";
import { codeTemplate, evalTemplate, ruleTemplate } from "./templates.js";
import { say, sayDone, sayJson } from "./terminal.js";
import { type CommonOptions, oneOf, openSetup } from "./workspace.js";

export function newPolicy(
  name: string,
  options: CommonOptions & { code?: boolean; eval?: boolean; scope?: string },
): number {
  const { config, world, catalogue } = openSetup(options);
  if (!/^[a-z\d][\w-]{0,63}$/i.test(name))
    throw new UserError(
      `"${name}" cannot be a policy's name. Use letters, digits and dashes, as in no-friday-deploys.`,
      2,
    );
  if (findBuiltin(catalogue, name))
    throw new UserError(
      `${name} is a builtin policy. Choose another name, or enable it: policy --install-hooks ${name}`,
      2,
    );
  const scope = oneOf("--scope", options.scope ?? (config.roots.project === world.home ? "user" : "project"), [
    "project",
    "user",
  ]);
  const root = scope === "project" ? projectConfigRoot(config) : undefined;
  const path = join(
    root ? join(root, ".policy") : world.dataDir,
    options.eval ? `evals/${name}.ts` : options.code ? `policies/${name}.ts` : `rules/${name}.md`,
  );
  if (world.files.info(path)) throw new UserError(`${path} exists already. Nothing was changed.`);
  writeInPlace(
    path,
    options.eval ? evalTemplate(name) : options.code ? codeTemplate(name) : ruleTemplate(name),
    root ? 0o644 : 0o600,
  );

  if (options.json) return (sayJson({ name, path }), 0);
  sayDone(`Wrote ${path}.${options.eval ? "" : " It applies from the next call."}`);
  say(
    root &&
      (options.code || options.eval) &&
      !config.trusted &&
      "A project's code runs only once you trust it: policy trust",
    options.eval ? "Edit it, then run it: policy evals run" : "Edit it, then check its examples: policy test",
  );
  return 0;
}
