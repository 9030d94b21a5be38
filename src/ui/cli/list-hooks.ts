import { type Listed, takeInventory } from "../reports/inventory.js";
import { unique } from "../../system/data.js";
import { color, indent, plain, say, sayJson, sayWarning } from "./terminal.js";
import { type CommonOptions, openSetup } from "./workspace.js";

function sayPolicy({ name, enabled, scopes, heldBack, description, parameters, path }: Listed): void {
  const state = enabled ? color.green("on ") : color.dim("off");
  const source = heldBack ? "held back until trusted" : enabled || path ? scopes.join(", ") : "";
  const shown = parameters.filter(({ name: key, from }) => from !== "default" || (key !== "action" && key !== "hint"));
  say(
    `  ${state}  ${color.bold(plain(name))}${source && color.dim(`  (${source})`)}`,
    description !== "" && indent(description, 7),
    path && color.dim(indent(path, 7)),
  );
  for (const { name: key, value, from } of shown)
    say(color.dim(indent(`${key}: ${JSON.stringify(value)}${from === "default" ? "" : ` (${from})`}`, 7)));
}

export async function listHooks(options: CommonOptions): Promise<number> {
  const inventory = await takeInventory(openSetup(options, { dryRun: true }));
  if (options.json) return (sayJson(inventory), 0);
  const { policies, installations, alsoGuarded, problems } = inventory;
  const sectionOf = ({ beta, category }: Listed): string => (beta ? "Beta" : category);
  for (const section of unique(policies.toSorted((a, b) => Number(a.beta) - Number(b.beta)).map(sectionOf))) {
    say(color.bold(color.underline(section)));
    policies.filter((policy) => sectionOf(policy) === section).forEach(sayPolicy);
    say("");
  }
  say(`${policies.filter(({ enabled }) => enabled).length} of ${policies.length} policies are on.`);
  for (const { scope, path, resident } of installations)
    say(`Hooks are installed in ${scope} scope${resident ? ", resident" : ""}: ${plain(path)}`);
  say(...alsoGuarded.map((name) => `Hooks are installed for ${name}.`));
  if (installations.length + alsoGuarded.length === 0)
    sayWarning("The hooks are not installed, so nothing is guarded yet. Run `policy --install-hooks`.");
  if (installations.length > 1)
    sayWarning(
      "Warning: the hooks are installed in more than one scope, so each call is judged twice. Keep one: policy --remove-hooks --scope <scope>",
    );
  for (const { message } of problems) sayWarning(message);
  return 0;
}
