import { catalogue } from "../policies/index.js";
import { type Builtin, CATEGORIES, type Example } from "../src/engine/api/policy.js";
import { onlyJudges } from "../src/engine/config/boundary.js";
import { CORE } from "../src/engine/config/core.js";
import { titleOf } from "../src/testing/examples.js";

function exampleLine(example: Example): string {
  const params = typeof example !== "string" && !example.title && example.params;
  return titleOf(example) + (params ? `  # with ${JSON.stringify(params)}` : "");
}

function section({ name, description, defaultOn, beta, aliases, params = {}, examples = {} }: Builtin): string {
  const notes = [
    defaultOn && (CORE.includes(name) ? "On by default, and core." : "On by default."),
    beta && "Beta.",
    !onlyJudges(name) && "A project needs trust to enable or configure it.",
    aliases && `Also known as ${aliases.join(", ")}.`,
  ];
  const parameters = Object.entries(params).map(
    ([key, spec]) =>
      `- \`${key}\` (default \`${JSON.stringify(spec.default)}\`): ${spec.description.replaceAll("*", "`*`")}${spec.choices ? ` (${spec.choices.join(", ")})` : ""}.`,
  );
  const calls = [
    ...(examples.fires ?? []).map((example) => `fires   ${exampleLine(example)}`),
    ...(examples.passes ?? []).map((example) => `passes  ${exampleLine(example)}`),
  ];
  return [
    `### ${name}`,
    [`${description}.`, ...notes.filter(Boolean)].join(" "),
    parameters.join("\n"),
    `\`\`\`text\n${calls.join("\n")}\n\`\`\``,
  ]
    .filter(Boolean)
    .join("\n\n");
}

export function cataloguePage(): string {
  const intro = `<!-- Made by \`npm run docs\` from the files in policies/. -->

# Builtin policies

There are ${catalogue.length}, of which ${catalogue.filter(({ defaultOn }) => defaultOn).length} are on by default. Each also takes \`action\` and \`hint\` ([config](config.md)). The tests run every example below.`;
  const sections = CATEGORIES.flatMap((category) => [
    `## ${category}`,
    ...catalogue.filter((policy) => policy.category === category).map(section),
  ]);
  return `${[intro, ...sections].join("\n\n")}\n`;
}
