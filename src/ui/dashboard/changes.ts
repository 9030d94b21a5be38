/** The changes to the config that the dashboard can make. */
import { type ScopeName, SCOPES } from "../../engine/config/locations.js";
import { ScopeEditor } from "../../engine/config/switches.js";
import { findBuiltin, validate } from "../../engine/config/validate.js";
import type { Setup } from "../../engine/setup.js";
import { asRecord, isRecord, type Json, UserError } from "../../system/data.js";

/** Writes that scope's file and no other. */
function switchPolicy({ config, catalogue }: Setup, name: string, scope: ScopeName, enabled: boolean): void {
  const editor = new ScopeEditor(config, scope);
  const written = config.asWritten();
  const { from, action } = written.settingsFrom({ name });
  const outranked = from !== "default" && SCOPES.indexOf(from) < SCOPES.indexOf(scope);
  // The scopes' lists add up, so what another one enables is switched off by its action.
  const other = written.enabledBy(name).find((source) => source !== scope && source !== "default");
  const needsAction = enabled ? action === "off" : other !== undefined || !findBuiltin(catalogue, name);
  if (needsAction && outranked) throw new UserError(`The ${from} config decides this. Save to ${from} instead.`);
  if (enabled) editor.enable([name]);
  else editor.disable([name]);
  if (!enabled && other) editor.setParam(name, "action", "off");
  if (enabled && action === "off" && from !== scope) editor.set(["policyParams", name], {});
  editor.save();
}

/** `params` holds what the user changed; null takes a value back to its default. */
function setParams({ config, catalogue }: Setup, name: string, scope: ScopeName, changed: Json): void {
  const editor = new ScopeEditor(config, scope);
  const { from, given, params } = config.asWritten().settingsFrom(findBuiltin(catalogue, name) ?? { name });
  if (from !== "default" && SCOPES.indexOf(from) < SCOPES.indexOf(scope))
    throw new UserError(
      `The ${from} config sets this policy's parameters and would hide these. Save to ${from} instead.`,
    );
  const specs = findBuiltin(catalogue, name)?.params ?? {};
  const isSecret = (key: string): boolean => specs[key]?.secret === true && scope !== "global";
  if (Object.keys(changed).some(isSecret))
    throw new UserError("Addresses and tokens are read from the global config only. Save to global.");
  // What a lower scope gave would otherwise be hidden by this entry.
  const inherited = Object.fromEntries(given.filter((key) => !isSecret(key)).map((key) => [key, params[key]]));
  const next = Object.fromEntries(Object.entries({ ...inherited, ...changed }).filter(([, value]) => value !== null));
  validate({ policyParams: { [name]: next } }, catalogue, (_, message) => {
    throw new UserError(message);
  });
  editor.set(["policyParams", name], Object.keys(next).length > 0 ? next : undefined).save();
}

export function applyChange(setup: Setup, request: unknown): void {
  const { name, scope, enabled, params } = asRecord(request);
  if (typeof name !== "string" || !SCOPES.includes(scope as ScopeName))
    throw new UserError("A change needs a policy's name and a scope.");
  if (typeof enabled === "boolean") switchPolicy(setup, name, scope as ScopeName, enabled);
  else if (isRecord(params)) setParams(setup, name, scope as ScopeName, params);
  else throw new UserError("A change needs enabled or params.");
}
