/** The value of `$name` and `${name…}`. */
import type { ParameterExpansionPart, Word } from "unbash";
import { isSecretName } from "./secret-names.js";
import { entryOf } from "../system/data.js";
import { matchesWildcard } from "../system/globs.js";
import { type Command, isKnown } from "./model.js";
import type { Scope } from "./scope.js";
import type { Trace } from "./trace.js";
import { concat, EMPTY, literal, unknown, type Value } from "./values.js";

/** Where a word is being expanded. */
export interface Site {
  trace: Trace;
  scope: Scope;
  command: Command;
}

/** A slice this short identifies a secret without giving it away. */
const HARMLESS_SLICE = 10;
const LONGEST_TRIMMED = 1024;

export const tempFolder = (trace: Trace): string => trace.world.env.TMPDIR || "/tmp";

export const arrayOf = (items: readonly Value[]): Value => ({ ...concat(items, " "), items });

/** Undefined when neither the line nor the environment sets the variable: the user's shell profile still might. */
function lookup(name: string, { trace, scope, command }: Site): Value | undefined {
  if (name === "@" || name === "*") return arrayOf(scope.positional);
  if (/^[1-9]\d*$/.test(name)) return scope.positional[Number(name) - 1] ?? (scope.script ? EMPTY : undefined);
  if (name === "#") return literal(String(scope.positional.length));
  if (name === "PWD") return literal(scope.cwd);
  const set = scope.get(name);
  if (set) return set;
  if (name === "0" || name === "BASH_SOURCE") return scope.script ? literal(scope.script) : undefined;
  // Every shell sets these for itself.
  if (name === "BASH") return literal("/bin/bash");
  if (name === "SHELL") return literal((!scope.remote && trace.world.env.SHELL) || "/bin/sh");
  if (scope.remote || name === "OLDPWD" || name === "_") return undefined;
  if (isSecretName(name)) return unknown([{ kind: "variable", name, command }]);
  if (name === "HOME" || name === "USERPROFILE") return literal(trace.world.home);
  const text = name === "TMPDIR" ? tempFolder(trace) : entryOf(trace.world.env, name);
  return text === undefined ? undefined : literal(text);
}

export function variable(name: string, site: Site): Value {
  const value = lookup(name, site) ?? unknown();
  return name !== "@" && name !== "*" && value.items && value.text !== "" && isKnown(value.text)
    ? (value.items[0] ?? EMPTY)
    : value;
}

function trim(text: string, operator: string, pattern: string): string {
  const sizes = Array.from({ length: text.length + 1 }, (_, size) => size);
  if (operator.length === 2) sizes.reverse();
  const fromStart = operator.startsWith("#");
  const size =
    sizes.find((n) => matchesWildcard(pattern, fromStart ? text.slice(0, n) : text.slice(text.length - n))) ?? 0;
  return fromStart ? text.slice(size) : text.slice(0, text.length - size);
}

export function parameter(part: ParameterExpansionPart, site: Site, expand: (word: Word) => Value): Value {
  const { operation, prefix } = part;
  let value = lookup(part.parameter, site);
  if (part.index && value) {
    const index = expand(part.index).text;
    if (index !== "@" && index !== "*") value = (value.items ?? [value])[Number(index)] ?? unknown(value.origins);
  }
  if (prefix === "#")
    return value && isKnown(value.text) && !part.index ? literal(String(value.text.length)) : unknown();
  if (prefix === "!") value = value && isKnown(value.text) && !part.index ? lookup(value.text, site) : undefined;
  if (!operation) return value ?? unknown();

  if (operation.type === "Default") {
    const operand = expand(operation.operand);
    const missing = !value || (operation.operator.startsWith(":") && value.text === "");
    if (operation.operator.endsWith("+")) return value && missing ? EMPTY : operand;
    if (operation.operator.endsWith("?") || !missing) return value ?? unknown();
    if (operation.operator.endsWith("=")) site.scope.set(part.parameter, operand);
    return operand;
  }

  const text = value && isKnown(value.text) && !value.items && value.glob === undefined ? value.text : undefined;
  const opaque = unknown(value?.origins);
  const derived = (result: string): Value => ({ text: result, origins: opaque.origins });
  switch (operation.type) {
    case "Remove": {
      const pattern = expand(operation.operand).text;
      if (value?.glob !== undefined && operation.operator === "%" && pattern === "/") return value;
      if (text === undefined || text.length > LONGEST_TRIMMED || /[?[\uFFFD]/.test(pattern)) return opaque;
      site.trace.spend(text.length * 8);
      return derived(trim(text, operation.operator, pattern));
    }
    case "Replace": {
      const [pattern, replacement] = [expand(operation.pattern).text, expand(operation.replacement).text];
      if (text === undefined || !pattern || /[*?[\uFFFD]/.test(pattern) || /[#%]/.test(operation.operator))
        return opaque;
      site.trace.spend((text.length / pattern.length) * replacement.length);
      return derived(
        operation.operator === "//" ? text.split(pattern).join(replacement) : text.replace(pattern, () => replacement),
      );
    }
    case "Slice": {
      const offset = Number(expand(operation.offset).text);
      const length = operation.length ? Number(expand(operation.length).text) : Infinity;
      if (value?.items && part.parameter === "@" && offset > 0)
        return arrayOf(value.items.slice(offset - 1, offset - 1 + length));
      if (text !== undefined && !Number.isNaN(offset) && length >= 0)
        return derived(text.slice(offset).slice(0, length));
      return (length >= 0 && length <= HARMLESS_SLICE) || (offset < 0 && -offset <= HARMLESS_SLICE)
        ? unknown()
        : opaque;
    }
    case "CaseModification":
      if (text === undefined || operation.operator.length === 1 || operation.operand?.text) return opaque;
      return derived(operation.operator === "^^" ? text.toUpperCase() : text.toLowerCase());
    default:
      return opaque;
  }
}
