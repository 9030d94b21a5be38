import { definePolicy, deny, matchesWords, unlessRequested } from "../../src/index.js";
import { allowPatterns, SHELL_CALL, strictestOf } from "../support/calls.js";
import { onlyReadsThere } from "../support/reads.js";

const PROGRAMS = ["sudo", "sudoedit", "doas", "su", "pkexec", "runuser", "run0", "gsudo"];

export default definePolicy({
  name: "block-sudo",
  category: "System",
  description: "Denies running commands as another user: sudo, doas, su, pkexec. A read on another machine passes",
  defaultOn: true,
  match: SHELL_CALL,
  params: { allowPatterns },
  examples: {
    fires: ["sudo apt-get install jq", "echo x | /usr/bin/sudo tee /etc/hosts", "bash -c 'doas reboot'"],
    passes: [
      "git commit -m 'drop sudo from the installer'",
      "command -v sudo",
      "ssh admin@web1 'sudo journalctl -u nginx -n 50'",
      { command: "sudo systemctl status nginx", params: { allowPatterns: ["sudo systemctl status *"] } },
    ],
  },
  fn(ctx) {
    const isAllowed = (command: Parameters<typeof matchesWords>[1]): boolean =>
      ctx.params.allowPatterns.some((pattern) => matchesWords(pattern, command));
    const commands = ctx.commands
      .filter((found) => PROGRAMS.includes(found.program) && !found.inert && !isAllowed(found))
      .filter((found) => found.remote !== "container" && !(found.remote === "ssh" && onlyReadsThere(found, ctx)));
    const results = commands.map((command) => {
      const denial = deny(
        `${ctx.cite(command)} would run with another user's privileges. Do it without ${command.program}, or give the user the command to run.`,
      );
      // A service on a server cannot be stopped or restarted without it.
      const acts = ctx.acts.filter((act) => act.command.wrapper === command && /^(?:stop|restart)$/.test(act.kind));
      return unlessRequested(ctx, command.remote === "ssh" ? acts : [], denial);
    });
    return strictestOf(results);
  },
});
