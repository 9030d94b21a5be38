import { findBuiltin } from "../../engine/config/validate.js";
import { POLICY_NAME } from "../../history/drafts/draft.js";
import { UserError } from "../../system/data.js";
import { type DraftOptions, newFromWords, writeOwnFile } from "./drafts.js";
import { codeTemplate, evalTemplate, ruleTemplate } from "./templates.js";
import { say, sayDone, sayJson } from "./terminal.js";
import { openSetup } from "./workspace.js";

export function newPolicy(
  name: string | undefined,
  options: DraftOptions & { code?: boolean; eval?: boolean; from?: string; draft?: string },
): number | Promise<number> {
  const setup = openSetup(options);
  if (name !== undefined && !POLICY_NAME.test(name))
    throw new UserError(
      `"${name}" cannot be a policy's name. Use letters, digits and dashes, as in no-friday-deploys.`,
      2,
    );
  if (name && findBuiltin(setup.catalogue, name))
    throw new UserError(
      `${name} is a builtin policy. Choose another name, or enable it: policy --install-hooks ${name}`,
      2,
    );
  if (options.from !== undefined || options.draft !== undefined) return newFromWords(name, options);
  if (!name)
    throw new UserError('Give the rule a name, or describe it: policy new --from "never run terraform apply"', 2);
  const [file, template] = options.eval
    ? [`evals/${name}.ts`, evalTemplate]
    : options.code
      ? [`policies/${name}.ts`, codeTemplate]
      : [`rules/${name}.md`, ruleTemplate];
  const { path, inProject } = writeOwnFile(setup, options, file, template(name));
  if (options.json) return (sayJson({ name, path }), 0);
  sayDone(`Wrote ${path}.${options.eval ? "" : " It applies from the next call."}`);
  say(
    inProject &&
      (options.code || options.eval) &&
      !setup.config.trusted &&
      "A project's code runs only once you trust it: policy trust",
    options.eval ? "Edit it, then run it: policy evals run" : "Edit it, then check its examples: policy test",
  );
  return 0;
}
