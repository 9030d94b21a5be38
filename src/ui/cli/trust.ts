import { findInstallations } from "../../agents/claude-code/entries.js";
import { projectConfigRoot } from "../../engine/config/switches.js";
import { setTrust } from "../../engine/config/trust.js";
import type { Setup } from "../../engine/setup.js";
import { messageOf, UserError } from "../../system/data.js";
import { warnOfCoreOff } from "./doctor.js";
import { plain, say, sayDone, sayJson, sayWarning } from "./terminal.js";
import { type CommonOptions, openSetup } from "./workspace.js";

export function sayTrusted({ config, customFiles }: Setup): void {
  const folder = projectConfigRoot(config);
  sayDone(`Trusted ${folder} and its git worktrees: its config may now run code and loosen your own policies.`);
  for (const { path, scope } of customFiles) if (scope !== "global") say(`  will run ${plain(path)}`);
}

export function trust(options: CommonOptions & { revoke?: boolean }): number {
  const { config, world } = openSetup(options);
  const folder = projectConfigRoot(config);
  const trusted = !options.revoke;
  try {
    setTrust(world, folder, trusted);
  } catch (error) {
    throw new UserError(`${folder} is ${config.trusted ? "STILL" : "not"} trusted: ${messageOf(error)}`);
  }
  if (options.json) {
    sayJson({ folder, trusted });
  } else if (trusted) {
    const setup = openSetup(options);
    sayTrusted(setup);
    warnOfCoreOff(setup.config);
  } else {
    sayDone(`${folder} is no longer trusted.`);
    for (const { scope, path } of findInstallations(world, folder).filter((own) => own.scope !== "user"))
      sayWarning(`${path} registers the hook with --trust, which still holds: policy --remove-hooks --scope ${scope}`);
  }
  return 0;
}
