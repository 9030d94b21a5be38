import { checkbox, Separator } from "@inquirer/prompts";
import { type Builtin, CATEGORIES } from "../../engine/api/policy.js";
import { clip } from "../../system/text.js";
import { color } from "./terminal.js";

/** Lets the user tick policies, grouped by category. Ctrl-C rejects. */
export function selectPolicies(catalogue: readonly Builtin[], ticked: readonly string[]): Promise<string[]> {
  const { columns, rows } = process.stdout;
  const width = Math.max(...catalogue.map(({ name }) => name.length)) + 2;
  const choices = CATEGORIES.flatMap((category) => [
    new Separator(color.bold(category)),
    ...catalogue
      .filter((policy) => policy.category === category)
      .map(({ name, description, beta }) => ({
        value: name,
        short: name,
        name:
          `${name}${beta ? " (beta)" : ""}`.padEnd(width) +
          color.dim(clip(description, Math.max(10, (columns || 80) - width - 5))),
        description,
        checked: ticked.includes(name),
      })),
  ]);
  const style = { renderSelectedChoices: (selected: readonly unknown[]): string => `${selected.length} chosen` };
  return checkbox({
    message: "Which policies should be on?",
    choices,
    pageSize: Math.max(8, (rows || 24) - 7),
    loop: false,
    theme: { style },
  });
}
