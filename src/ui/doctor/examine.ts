/** Finds out whether the guard is really on. */
import { readEntries } from "../../history/activity/read.js";
import { EVERYDAY_EVENTS } from "../../engine/api/events.js";
import { withRunner } from "../../engine/user-code/runner.js";
import type { Setup } from "../../engine/setup.js";
import { wantedRareEvents } from "../../engine/wanted-events.js";
import { findInstallations, type Installation } from "../../agents/claude-code/entries.js";
import { settingsRoot } from "../../runtime/install/install.js";
import { recordedPaths } from "../../runtime/install/launcher.js";
import { INSTALL_SCOPES, managedSettingsPaths, settingsPath } from "../../agents/claude-code/locations.js";
import { entriesFor } from "../../agents/claude-code/registration.js";
import { readSettings } from "../../agents/claude-code/settings-file.js";
import { takeInventory } from "../reports/inventory.js";
import { asRecord, asString, messageOf, tryJson, unique } from "../../system/data.js";
import { readIfPresent } from "../../system/files.js";
import { matchesWildcard } from "../../system/globs.js";
import type { World } from "../../services/world.js";
import { type Diagnosis, error, REPAIR, warning } from "./finding.js";
import { checkOtherHooks } from "./other-hooks.js";
import { testCall } from "./test-call.js";

export interface Examination {
  protected: boolean;
  policiesOn: number;
  installations: { scope: string; path: string; answer?: string; ms?: number }[];
  /** When the client last called the hook. */
  lastCall: string | undefined;
  findings: Diagnosis[];
}

const PROBLEM_FIXES = {
  config: "Correct the value at that place.",
  "unknown-policy": "Correct the name; `policy --list-hooks` shows them all.",
  rule: "Correct the rule, then check it with `policy test`.",
  custom: "Correct the file, then check it with `policy test`.",
  untrusted: "Read the project's .policy folder, then run `policy trust`.",
};

function checkSettingsFiles(world: World, root: string): Diagnosis[] {
  return unique(INSTALL_SCOPES.map((scope) => settingsPath(world, scope, root))).flatMap((path) => {
    try {
      const { settings } = readSettings(world, path);
      return [
        ...(settings.disableAllHooks === true
          ? [error("hooks-disabled", `${path} sets disableAllHooks, so no hook runs.`, "Remove that key.")]
          : []),
        ...checkOtherHooks(path, settings, world, root),
      ];
    } catch (failure) {
      return [
        error("settings-dropped", messageOf(failure), "Make it strict JSON in UTF-8: no comments, no trailing commas."),
      ];
    }
  });
}

function checkManagedSettings(world: World, installations: readonly Installation[]): Diagnosis[] {
  const urls = installations.flatMap(({ entries }) => entries.flatMap(({ entry }) => asString(entry.url) ?? []));
  return managedSettingsPaths(world).flatMap((path) => {
    const managed = asRecord(tryJson(readIfPresent(world.files, path)));
    const allowed = managed.allowedHttpHookUrls;
    const barsServer =
      Array.isArray(allowed) && urls.some((url) => !allowed.some((pattern) => matchesWildcard(String(pattern), url)));
    const key =
      ["disableAllHooks", "allowManagedHooksOnly"].find((name) => managed[name] === true) ??
      (barsServer && "allowedHttpHookUrls");
    return key
      ? [
          error(
            "managed-settings",
            `The managed settings in ${path} set ${key}, so our hooks do not run.`,
            "Ask your administrator to allow them.",
          ),
        ]
      : [];
  });
}

function checkLauncher(world: World): Diagnosis[] {
  const paths = recordedPaths(world);
  const moved = (id: string, what: string, path: string | undefined): Diagnosis[] =>
    path && !world.files.info(world.files.real(path))
      ? [warning(id, `${what} has moved from ${path}. The hook has to fall back on another.`, REPAIR)]
      : [];
  return [...moved("node-moved", "Node", paths?.node), ...moved("package-moved", "The package", paths?.entry)];
}

async function checkEvents(setup: Setup, installations: readonly Installation[]): Promise<Diagnosis[]> {
  const wanted = await withRunner(setup.world, (runner) => wantedRareEvents(setup, runner));
  const covers = installations.flatMap(({ entries }) =>
    entries.filter(({ matcher }) => !matcher || matcher === "*").map(({ event }) => event),
  );
  return [...EVERYDAY_EVENTS, ...wanted.keys()]
    .filter((event) => !covers.includes(event))
    .map((event) =>
      error(
        "missing-event",
        `The ${event} event is not registered${wanted.has(event) ? `, and ${wanted.get(event)} needs it` : ""}.`,
        REPAIR,
      ),
    );
}

export async function examine(setup: Setup): Promise<Examination> {
  const { world, config } = setup;
  const root = settingsRoot(config);
  const installations = findInstallations(world, root);
  const inventory = await takeInventory(setup);
  const policiesOn = inventory.policies.filter(({ enabled }) => enabled).length;
  const findings = [...checkSettingsFiles(world, root), ...checkManagedSettings(world, installations)];
  const tested: Examination["installations"] = [];

  if (installations.length === 0)
    findings.push(
      error("not-installed", "The hooks are not installed for this folder.", "Run `policy --install-hooks`."),
    );
  else findings.push(...checkLauncher(world), ...(await checkEvents(setup, installations)));
  const calls = installations.flatMap(({ scope, entries }) =>
    entries.filter(({ event }) => event === "PreToolUse").map(() => scope),
  );
  if (calls.length > 1) {
    const fix =
      installations.length > 1
        ? `Keep one: \`policy --remove-hooks --scope ${calls.at(-1) === "local" ? "local" : "user"}\`.`
        : REPAIR;
    findings.push(
      warning(
        "double-install",
        `The hooks are installed twice (${calls.join(" and ")}), so every call is judged and logged twice.`,
        fix,
      ),
    );
  }
  for (const { scope, path, entries } of installations) {
    const entry = entries.find(({ event }) => event === "PreToolUse")?.entry;
    // A cloned repository could put any command under our marker.
    const isSafe =
      scope === "user" ||
      config.trusted ||
      entry?.type === "http" ||
      entry?.command === entriesFor(world, scope, []).PreToolUse?.command;
    if (entry && !isSafe)
      findings.push(
        error(
          "foreign-command",
          `${path} registers a command that is not ours under our marker. It was not run.`,
          REPAIR,
        ),
      );
    const { answer, ms, fault } =
      entry && isSafe ? await testCall(entry, world, root) : { answer: undefined, ms: undefined, fault: undefined };
    if (fault) findings.push(fault);
    tested.push({ scope, path, answer, ms });
  }
  if (policiesOn === 0)
    findings.push(error("no-policies", "No policy is enabled.", "Choose some with `policy --install-hooks`."));
  findings.push(...inventory.problems.map(({ kind, message }) => error(kind, message, PROBLEM_FIXES[kind])));

  const [latest] = readEntries(world);
  return {
    protected: findings.every(({ severity }) => severity !== "error"),
    policiesOn,
    installations: tested,
    lastCall: latest?.entry.time,
    findings,
  };
}
