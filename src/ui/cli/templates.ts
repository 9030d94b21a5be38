/** The files that `policy new` writes. Both work as they are. */

export const ruleTemplate = (name: string): string => `---
name: ${name}
# event: bash, file, prompt, stop or all. action: warn, ask or block.
event: bash
action: warn
conditions:
  # "runs" matches the commands that would really run. Others: regex_match, contains, glob, ...
  - field: command
    operator: runs
    pattern: make deploy
examples:
  - match: cd app && make deploy
  - no_match: git commit -m "make deploy quieter"
---

Deploys go through CI. Open a pull request instead.
`;

export const codeTemplate = (
  name: string,
): string => `import { allow, type Context, customPolicies, deny, type Result } from "hook-policy";

export default customPolicies.add({
  name: "${name}",
  description: "Keeps the agent out of production config",
  match: { events: ["PreToolUse"] },
  // \`policy test\` runs these.
  examples: {
    fires: ["echo x > config/production.yml", { tool: "Edit", input: { file_path: "config/production.yml" } }],
    passes: ["cat config/production.yml", "echo x > config/staging.yml"],
  },
  fn(ctx: Context): Result {
    const write = ctx.effectsOf("write").find(({ path }) => path.includes("/config/production"));
    return write ? deny(\`\${ctx.cite(write.command)} would change production config. Edit staging instead.\`) : allow();
  },
});
`;

export const evalTemplate = (name: string): string => `import { createApp } from "hook-policy";

const app = createApp();

// \`policy evals run\` runs this on every conversation, and the dashboard shows it on each.
app.eval("${name}", ({ trace }) => {
  const calls = trace.filter(({ kind }) => kind === "call");
  const failed = calls.filter(({ result }) => result?.failed);
  return { pass: failed.length <= 5, score: 1 - failed.length / (calls.length || 1), message: \`\${failed.length} calls failed\` };
});

app.enrich("${name}-size", ({ stats }) => ({ Turns: stats.turnCount, Duration: stats.duration }));
`;
