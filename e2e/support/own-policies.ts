import { Machine } from "./machine.js";

/** A user's rules and code that know nothing of any agent's own names. */
export function withOwnPolicies(machine: Machine): void {
  machine.write(
    "~/.policy/rules/no-log.md",
    "---\nevent: file\naction: block\npattern: console\\.log\n---\nNo logging.\n",
  );
  machine.write("~/.policy/rules/care.md", "---\nevent: bash\naction: warn\npattern: careful\n---\nTake care.\n");
  machine.write(
    "~/.policy/policies/own.mjs",
    `import { customPolicies, deny, replaceInput } from "hook-policy";
customPolicies.add({ name: "own", match: { events: ["PreToolUse"], toolNames: ["Bash"] }, fn({ agent, toolInput }) {
  if (toolInput.command === "touch custom") return deny("Not in " + agent);
  if (toolInput.command.includes("changeme")) return replaceInput({ ...toolInput, command: toolInput.command.replace("changeme", "changed") });
} });`,
  );
}
