import { projectConfigRoot } from "../../engine/config/switches.js";
import { setTrust } from "../../engine/config/trust.js";
import { findInstallations } from "../../agents/claude-code/entries.js";
import { warnOfCoreOff } from "./doctor.js";
import { plain, say, sayDone, sayJson, sayWarning } from "./terminal.js";
import { type CommonOptions, openSetup } from "./workspace.js";

export function trust(options: CommonOptions & { revoke?: boolean }): number {
  const { config, world } = openSetup(options);
  const folder = projectConfigRoot(config);
  const trusted = !options.revoke;
  setTrust(world, folder, trusted);
  if (options.json) return (sayJson({ folder, trusted }), 0);
  if (trusted) {
    sayDone(`Trusted ${folder} and its git worktrees: its config may now run code and loosen your own policies.`);
    const now = openSetup(options);
    for (const { path, scope } of now.customFiles) if (scope !== "global") say(`  will run ${plain(path)}`);
    warnOfCoreOff(now.config);
    return 0;
  }
  sayDone(`${folder} is no longer trusted.`);
  for (const { scope, path } of findInstallations(world, folder)) {
    if (scope !== "user")
      sayWarning(`${path} registers the hook with --trust, which still holds: policy --remove-hooks --scope ${scope}`);
  }
  return 0;
}
