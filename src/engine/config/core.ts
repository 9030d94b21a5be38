/** Finds the defaults that a config leaves off, so that nobody is without them unawares. */
import { listSome } from "../../system/text.js";
import { defaultNames, DEFAULTS, without } from "./defaults.js";
import type { Scopes } from "./scopes.js";

/** The defaults that stand between the agent and a loss for good. */
export const CORE = [
  "block-rm-rf",
  "block-system-damage",
  "protect-uncommitted-work",
  "block-force-push",
  "block-credential-files",
  "protect-policy",
];

export interface Notice {
  message: string;
  fix: string;
}

const ADD_DEFAULTS = `Add "${DEFAULTS}" to enabledPolicies: \`policy --install-hooks ${DEFAULTS}\`.`;

const hasMildAction = (config: Scopes, name: string): boolean =>
  /^(?:warn|observe|off)$/.test(config.settingsFrom({ name }).action ?? "");

/** The defaults that no list names, and that nobody has turned off by name. */
function unlistedDefaults(config: Scopes): string[] {
  const isTurnedOff = (name: string): boolean =>
    config.settingsFrom({ name }).action === "off" ||
    config.scopes.some(({ values }) => values.enabledPolicies?.includes(without(name)));
  return defaultNames(config.catalogue).filter((name) => !config.isOn(name) && !isTurnedOff(name));
}

function fixFor(config: Scopes, off: readonly string[]): string {
  const mild = off.find((name) => hasMildAction(config, name));
  if (mild) {
    const { from } = config.settingsFrom({ name: mild });
    return `Remove the action of ${mild} from ${config.scopes.find(({ scope }) => scope === from)?.path}.`;
  }
  const unlisted = unlistedDefaults(config);
  return off.every((name) => unlisted.includes(name))
    ? ADD_DEFAULTS
    : `Run \`policy --install-hooks ${off.join(" ")}\`.`;
}

/** Undefined while every core policy can stop a call. */
export function coreOffNotice(config: Scopes): Notice | undefined {
  const off = CORE.filter((name) => !config.isOn(name) || hasMildAction(config, name));
  return off.length === 0
    ? undefined
    : { message: `Core protection is off: ${off.join(", ")}.`, fix: fixFor(config, off) };
}

/** The other defaults that the lists lack. Somebody who lists most of them has left the older ones out on purpose. */
export function unlistedNotice(config: Scopes): Notice | undefined {
  const unlisted = unlistedDefaults(config);
  const isNew = (name: string): boolean => config.catalogue.some((policy) => policy.name === name && policy.since);
  const older = unlisted.filter((name) => !isNew(name) && !CORE.includes(name));
  const hasMost = unlisted.length * 2 < defaultNames(config.catalogue).length;
  const names = [...unlisted.filter(isNew), ...(hasMost ? [] : older)];
  if (names.length === 0) return undefined;
  const fix = hasMost ? `Run \`policy --install-hooks ${names.join(" ")}\`.` : ADD_DEFAULTS;
  return {
    message: `enabledPolicies lacks these defaults: ${listSome(names, 8)}.`,
    fix: `${fix} The entry "${without("name")}" says that one is left out on purpose.`,
  };
}
