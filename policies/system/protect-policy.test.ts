import { verdictTable } from "../../fixtures/verdict-table.js";
import policy from "./protect-policy.js";

verdictTable(policy, {
  ask: [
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
