/** What the hook does for itself when a conversation starts. */
import { findInstallations } from "../../agents/claude-code/entries.js";
import { mendCursorHooks } from "../../agents/cursor/mend.js";
import { launcherPath } from "../../agents/hook-command.js";
import { coreOffNotice } from "../../engine/config/core.js";
import { impliedDefaults } from "../../engine/config/defaults.js";
import { sweepPasses } from "../../engine/passes.js";
import { receiptsPath } from "../../engine/receipts.js";
import type { Setup } from "../../engine/setup.js";
import type { CustomRunner } from "../../engine/user-code/runner.js";
import type { Failure } from "../../engine/verdict.js";
import { wantedRareEvents } from "../../engine/wanted-events.js";
import { pruneLog } from "../../history/activity/write.js";
import { marksFolder } from "../../history/sessions/marks.js";
import { expireSnapshots } from "../../services/snapshots/expire.js";
import { isFirstEver, sweepSessions } from "../../services/state.js";
import type { World } from "../../services/world.js";
import { groupBy } from "../../system/data.js";
import { BUILD_ID, packageFolder } from "../../system/package.js";
import { bestEffort, DAY_MS, removeOlderThan } from "../../system/store.js";
import { quoteWord } from "../../system/text.js";

/** Clears out what has expired, and says what is off that the user would expect to be on. */
export async function startSession(setup: Setup, runner: CustomRunner): Promise<Failure[]> {
  const { world, config } = setup;
  bestEffort(() => pruneLog(world, setup.retention));
  bestEffort(() => sweepSessions(world.dataDir, world.now()));
  bestEffort(() => expireSnapshots(world));
  bestEffort(() => sweepPasses(world));
  bestEffort(() => removeOlderThan(`${world.dataDir}/cache`, world.now() - 30 * DAY_MS, "sessions"));

  bestEffort(() => removeOlderThan(receiptsPath(world, ""), world.now() - DAY_MS));

  bestEffort(() => removeOlderThan(marksFolder(world), world.now() - 365 * DAY_MS));
  const messages = mendCursorHooks(world);
  const installations = findInstallations(world, config.roots.start);
  const registered = installations.flatMap(({ entries }) => entries.map(({ event }) => event));
  for (const [event, policy] of installations.length > 0 && !setup.place.agent
    ? await wantedRareEvents(setup, runner)
    : []) {
    if (!registered.includes(event))
      messages.push(`${policy} needs the ${event} event, which is not registered. Run \`policy doctor --fix\`.`);
  }
  const off = coreOffNotice(config);
  if (off) messages.push(`${off.message} ${off.fix}`);
  return messages.map((message) => ({ key: message, message }));
}

/** What the user hears once on this machine, at the start of a conversation or a turn. */
export function announcements(setup: Setup): string[] {
  const { config, catalogue } = setup;
  const implied = config.scopes.flatMap(({ values }) => impliedDefaults(catalogue, values.enabledPolicies));
  const releases = groupBy(
    catalogue.filter(({ name }) => implied.includes(name) && config.isOn(name)),
    ({ since }) => since,
  );
  const added = [...releases].flatMap(([since, policies]) =>
    isFirstEver(setup.world, `defaults-${since}`) ? policies.map(({ name }) => name) : [],
  );
  if (added.length === 0) return [];
  return [
    `New default policies are on: ${added.join(", ")}. \`policy list\` describes them, and \`policy --remove-hooks <name>\` turns one off.`,
  ];
}

/** Once the package is removed, the hooks run from the launcher's copy, and there is no `policy` command to take them out. */
export function orphanNotice(world: World): string[] {
  if (!packageFolder().endsWith("/runtime") || !isFirstEver(world, `orphaned-${BUILD_ID}`)) return [];
  const command = `${quoteWord(launcherPath(world))} --remove-hooks --scope all --agent all`;
  return [
    `The package was removed or moved, so the guard runs from its fallback copy. To keep it, install the package again and run policy doctor --fix. To take it out: \`${command}\``,
  ];
}
