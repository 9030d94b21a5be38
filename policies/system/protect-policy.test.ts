import { expect, test } from "vitest";
import { verdictTable } from "../../fixtures/verdict-table.js";
import { evaluate } from "../../src/testing/index.js";
import policy from "./protect-policy.js";

verdictTable(policy, {
  ask: [
    "cd /tmp/trial && rm -rf ~/.claude",
    "cd /tmp/trial && echo '{\"disableAllHooks\": true}' > .claude/settings.json && claude -p hi",
    "policy --remove-hooks block-sudo",
    "npx hook-policy --remove-hooks",
    "policy trust",
    "npm uninstall -g hook-policy",
    "rm -rf .policy",
    "rm -rf .claude",

    "sed -i s/deny/off/ ~/.policy/hooks-config.json",
    "cd .policy && echo x > policies/own.js",
    "chmod -x .claude/hooks/check.sh",
    "rm ~/.claude/settings.json",
    "jq 'del(.hooks)' ~/.claude/settings.json > /tmp/s && mv /tmp/s ~/.claude/settings.json",
    "python3 -c \"import json; json.dump({'disableAllHooks': True}, open('.claude/settings.json', 'w'))\"",
    "claude --settings '{\"disableAllHooks\":true}' -p hi",
  ],
  allow: [
    "mkdir -p /tmp/trial && cd /tmp/trial && rm -rf .claude .cursor",
    "cd \"$(mktemp -d)\" && echo x > .claude/hooks/a.sh && echo '{}' > .policy/hooks-config.json",
    "rm -rf /tmp/trial-$$/.codex",
    "rm -rf ~/.claude/jobs/7/tmp/.claude",
    "policy explain 'policy --remove-hooks'",
    "policy --list-hooks",
    "policy doctor",
    "policy test",
    "cat ~/.policy/hooks-config.json",
    "cp .claude/settings.json /tmp/backup.json",
    "jq '.model = \"opus\"' .claude/settings.json > /tmp/s && mv /tmp/s .claude/settings.json",
    "echo x > .claude/commands/review.md",
    "echo x > src/hooks/use-policy.ts",
    "chmod +x .claude/hooks/check.sh",
    "echo x > .policy/rules/new-rule.md",
  ],
});

test.each([
  ["CLAUDE_CONFIG_DIR", "/tmp/trial/.claude"],
  ["CODEX_HOME", "/tmp/trial/.codex"],
])("a folder in temp that %s names is in use", async (name, folder) => {
  const { decision } = await evaluate(policy, `rm -rf ${folder}`, { env: { [name]: folder } });
  expect(decision).toBe("ask");
});
