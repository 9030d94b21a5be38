/** Reads one scope's config file. */
import type { World } from "../../services/world.js";
import { readCached, stampOf, writeCached } from "../../system/cache.js";
import { isRecord, type Json } from "../../system/data.js";
import { encodingProblem } from "../../system/encoding.js";
import { parseJson, positionOf } from "../../system/jsonc.js";
import type { Builtin } from "../api/policy.js";
import { defaultNames } from "./defaults.js";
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

/** Validation loads a library, so a file that passed it is remembered until it changes. */
function validated(world: World, catalogue: readonly Builtin[], file: ScopeConfig, raw: Json): ConfigValues {
  const name = `config ${file.path}`;
  const stamp = stampOf(world.files, file.path);
  if (readCached(world, name) === stamp) return raw;
  const values = validate(raw, catalogue, (path, message) =>
    file.problems.push(`${file.path}:${positionOf(file.text, path)}: ${message}`),
  );
  if (file.problems.length === 0) writeCached(world, name, stamp);
  return values;
}

export function readScope(world: World, catalogue: readonly Builtin[], scope: ScopeName, root: string): ScopeConfig {
  const path = configPath(world, scope, root);
  const file: ScopeConfig = { scope, path, root, text: "", values: {}, problems: [] };
  if (!world.files.info(path)) return file;
  const text = world.files.read(path, MOST_BYTES);
  const parsed = parseJson((file.text = text ?? ""));
  if (text === undefined || !isRecord(parsed.value)) {
    const cause =
      text === undefined
        ? " cannot be read"
        : parsed.error === undefined
          ? ":1:1: it must hold an object"
          : `:${encodingProblem(text) ?? `${parsed.position}: ${parsed.error}`}`;
    return {
      ...file,
      values: { enabledPolicies: defaultNames(catalogue) },
      problems: [`${path}${cause}. The default policies apply in its place.`],
    };
  }
  const garbled = encodingProblem(file.text);
  if (garbled) file.problems.push(`${path}:${garbled}.`);
  const values = validated(world, catalogue, file, parsed.value);
  const names = new Set(catalogue.map(({ name }) => name));
  const canonical = (name: string): string => (names.has(name) ? name : (findBuiltin(catalogue, name)?.name ?? name));
  const params = Object.entries(values.policyParams ?? {}).map(([name, given]) => [canonical(name), given] as const);
  file.values = {
    ...values,
    enabledPolicies: values.enabledPolicies?.map(canonical),
    policyParams: Object.fromEntries(params),
  };
  return file;
}
