import { RARE_EVENTS } from "./api/events.js";
import type { CustomRunner } from "./user-code/runner.js";
import type { Run, Setup } from "./setup.js";

/** The rarer events that an enabled policy names, each with the first such policy. `added` are an untrusted project's. */
export async function wantedRareEvents(
  setup: Setup,
  runner: CustomRunner,
  added: readonly Run[] = [],
): Promise<Map<string, string>> {
  const timeoutMs = setup.config.setting("customPolicyTimeoutMs");
  const custom = await Promise.all(
    setup.customFiles.map(({ path }) =>
      runner.describe(path, timeoutMs, { cwd: setup.config.roots.start }).catch(() => []),
    ),
  );
  const builtins = [...setup.builtinRuns(), ...added];
  const policies = [...builtins.map(({ policy }) => policy), ...custom.flat()];
  return new Map(
    RARE_EVENTS.flatMap((event) => {
      const policy = policies.find(({ match }) => match?.events?.includes(event));
      return policy ? [[event, policy.name] as const] : [];
    }),
  );
}
