/** Keeps what is right in a config, so that a bad value costs only itself. */
import { entryOf, isRecord, type Json } from "../../system/data.js";
import type { JsonPath } from "../../system/jsonc.js";
import { canSplitWords, suggest } from "../../system/text.js";
import type { ParamSpec, ParamSpecs } from "../api/params.js";
import type { Builtin } from "../api/policy.js";
import { DEFAULTS } from "./defaults.js";
import { COMMON_PARAMS, type ConfigValues, EXPECTED, schemaOf, SETTINGS } from "./schema.js";

export type Report = (path: JsonPath, message: string) => void;

/** The builtin that a name means: also by an alias, or behind another tool's namespace. */
export function findBuiltin(catalogue: readonly Builtin[], name: string): Builtin | undefined {
  const plain = name.replace(/^(?:failproofai|exospherehost|claudeye|hook-policy)\//, "");
  return catalogue.find((policy) => policy.name === plain || policy.aliases?.includes(plain));
}

/** Of a list or map, the good entries are kept. Undefined when nothing can be. */
function checked(value: unknown, spec: ParamSpec, path: JsonPath, report: Report): unknown {
  const result = schemaOf(spec).safeParse(value);
  if (result.success) return value;
  const expected = spec.choices
    ? `${spec.type === "strings" ? "a list of" : "one of"} ${spec.choices.join(", ")}`
    : EXPECTED[spec.type];
  const bad = new Set(result.error.issues.map((issue) => issue.path[0]));
  const where = bad.has(undefined) ? [path] : [...bad].map((key) => [...path, key as string | number]);
  for (const place of where) report(place, `${path.join(".")} must be ${expected}.`);
  if (bad.has(undefined)) return undefined;
  return Array.isArray(value)
    ? value.filter((_, index) => !bad.has(index))
    : Object.fromEntries(Object.entries(value as Json).filter(([key]) => !bad.has(key)));
}

/** The keys whose entries are split into words, as a shell would. */
const COMMAND_LISTS = ["wrappers", "allowPatterns"];

function splittable(lines: readonly string[], path: JsonPath, report: Report): string[] {
  return lines.filter((line, index) => {
    if (canSplitWords(line)) return true;
    report([...path, index], `this entry of ${path.join(".")} is skipped: it has an unfinished \${…}.`);
    return false;
  });
}

function checkedKeys(object: Json, specs: ParamSpecs, path: JsonPath, report: Report, { open = false } = {}): Json {
  const entries = Object.entries(object).flatMap(([key, value]): [string, unknown][] => {
    const spec = entryOf(specs, key);
    if (!spec && !open)
      report(
        [...path, key],
        `${[...path, key].join(".")} is not a known key.${suggest(key, [...Object.keys(specs), "policyParams"])}`,
      );
    if (!spec) return open ? [[key, value]] : [];
    const kept = checked(value, spec, [...path, key], report);
    if (kept === undefined) return [];
    return [[key, COMMAND_LISTS.includes(key) ? splittable(kept as string[], [...path, key], report) : kept]];
  });
  return Object.fromEntries(entries);
}

export function validate(raw: Json, catalogue: readonly Builtin[], report: Report): ConfigValues {
  const { policyParams = {}, ...settings } = raw;
  const values: ConfigValues = checkedKeys(settings, SETTINGS, [], report);
  const names = catalogue.map(({ name }) => name);
  // Something was meant to be on. An unusable list must not turn everything off.
  if (raw.enabledPolicies !== undefined && !values.enabledPolicies) values.enabledPolicies = [DEFAULTS];
  if (!isRecord(policyParams)) {
    report(["policyParams"], "policyParams must be an object.");
    return values;
  }
  const params = Object.entries(policyParams).flatMap(([name, given]) => {
    const path = ["policyParams", name];
    const builtin = findBuiltin(catalogue, name);
    if (isRecord(given))
      return [
        [name, checkedKeys(given, { ...builtin?.params, ...COMMON_PARAMS }, path, report, { open: !builtin })] as const,
      ];
    report(path, `policyParams.${name} must be an object.${builtin ? "" : suggest(name, names)}`);
    return [];
  });
  return { ...values, policyParams: Object.fromEntries(params) };
}
