/** Reads one scope's config file. */
import type { World } from "../../services/world.js";
import { readCached, stampOf, writeCached } from "../../system/cache.js";
import { isRecord, type Json, messageOf } from "../../system/data.js";
import { encodingProblem } from "../../system/encoding.js";
import { parseJson, positionOf } from "../../system/jsonc.js";
import type { Builtin } from "../api/policy.js";
import { DEFAULTS } from "./defaults.js";
import { configPath, type ScopeName } from "./locations.js";
import type { ConfigValues } from "./schema.js";
import { findBuiltin, validate } from "./validate.js";

export interface ScopeConfig {
  scope: ScopeName;
  path: string;
  /** The folder that relative paths start from. */
  root: string;
  /** Empty when there is no file. */
  text: string;
  values: ConfigValues;
  problems: string[];
}

const MOST_BYTES = 4 << 20;
/** Of one file. Finding the position of each takes a pass over its text. */
export const MOST_PROBLEMS = 20;

/** Validation loads a library, so a file that passed it is remembered until it changes. */
function validated(world: World, catalogue: readonly Builtin[], file: ScopeConfig, raw: Json): ConfigValues {
  const name = `config ${file.path}`;
  const stamp = stampOf(world.files, file.path);
  if (readCached(world, name) === stamp) return raw;
  const values = validate(raw, catalogue, (path, message) => {
    if (file.problems.length < MOST_PROBLEMS)
      file.problems.push(`${file.path}:${positionOf(file.text, path)}: ${message}`);
  });
  if (file.problems.length === 0) writeCached(world, name, stamp);
  return values;
}

/** Something was meant to be on, so a file that cannot be used counts as the defaults. */
const unreadable = (file: ScopeConfig, cause: string): ScopeConfig => ({
  ...file,
  values: { enabledPolicies: [DEFAULTS] },
  problems: [`${file.path}${cause}. The default policies apply in its place.`],
});

function withCanonicalNames(values: ConfigValues, catalogue: readonly Builtin[]): ConfigValues {
  const names = new Set(catalogue.map(({ name }) => name));
  const canonical = (name: string): string => (names.has(name) ? name : (findBuiltin(catalogue, name)?.name ?? name));
  const params = Object.entries(values.policyParams ?? {}).map(([name, given]) => [canonical(name), given] as const);
  return {
    ...values,
    enabledPolicies: values.enabledPolicies?.map((entry) => entry.replace(/[^-].*/, canonical)),
    policyParams: Object.fromEntries(params),
  };
}

function parsed(world: World, catalogue: readonly Builtin[], file: ScopeConfig): ScopeConfig {
  const { value, ...fault } = parseJson(file.text);
  const garbled = encodingProblem(file.text);
  if (fault.error !== undefined) return unreadable(file, `:${garbled ?? `${fault.position}: ${fault.error}`}`);
  if (!isRecord(value)) return unreadable(file, ":1:1: it must hold an object");
  if (garbled) file.problems.push(`${file.path}:${garbled}.`);
  return { ...file, values: withCanonicalNames(validated(world, catalogue, file, value), catalogue) };
}

/** Never throws. */
export function readScope(world: World, catalogue: readonly Builtin[], scope: ScopeName, root: string): ScopeConfig {
  const file: ScopeConfig = { scope, path: configPath(world, scope, root), root, text: "", values: {}, problems: [] };
  try {
    if (!world.files.info(file.path)) return file;
    const text = world.files.read(file.path, MOST_BYTES);
    return text === undefined
      ? unreadable(file, " cannot be read: it must be a readable file of at most 4 MB")
      : parsed(world, catalogue, { ...file, text });
  } catch (error) {
    return unreadable(file, ` cannot be read: ${messageOf(error)}`);
  }
}

export const readProjectScopes = (world: World, catalogue: readonly Builtin[], root?: string): ScopeConfig[] =>
  root ? [readScope(world, catalogue, "project", root), readScope(world, catalogue, "local", root)] : [];
