/** The actual values of secret-named variables, in the environment and the project's `.env` files. */
import { isSecretName } from "../../effects/secret-names.js";
import { once } from "../../system/data.js";
import { parseEnvFile } from "../../system/env-file.js";
import type { Files } from "../../system/file-view.js";
import { dirname } from "../../system/paths.js";
import { bestEffort } from "../../system/store.js";
import type { World } from "../world.js";
import { findBesideLabels } from "./beside-labels.js";
import { envFilesIn } from "./env-files.js";
import { kindOfLabel } from "./labels.js";
import type { Detector } from "./match.js";
import { valuesAndSlices } from "./occurrences.js";
import { isRandom } from "./randomness.js";
import { isSample } from "./samples.js";
import { isDistinctive, lookOf, SLUG } from "./values.js";

const SHORTEST = 8;
const ORDINARY =
  /^(?:[a-z]{1,11}|[A-Z]{1,11}|[A-Z][a-z]{1,10}|\d{1,11}|(?:pass(?:word)?|secret|admin|test)\d{0,4}|(?:(?:dev|development|test|local|secret|key|token|password|not|set|none|api|jwt|super|default|admin)[_-]?)+)$|^(?:~|\.{1,2})?\/[\w.-]+\/[\w./-]*[a-z]$|^\w+:\/\/[^@]*$/;

type Variable = [name: string, value: string | undefined];

/** `TOKEN_STORAGE_KEY=auth_v2` is about a secret, and a password that is also the database's name hides nothing. */
function isSetting(name: string, value: string, variables: readonly Variable[]): boolean {
  const isAboutSecret = !/password|token/.test(kindOfLabel(name) ?? "");
  if (isAboutSecret && (lookOf(value) === "words" || SLUG.test(value)) && !isRandom(value)) return true;
  return variables.some(([other, same]) => same === value && /(?:USER|NAME|DB|DATABASE)$/i.test(other));
}

/** The value itself, or a secret inside it: in an address, a connection string or JSON. */
function secretsOf(name: string, given: string, variables: readonly Variable[]): string[] {
  const value = /^\$\{\w+:?-(.*)\}$/.exec(given)?.[1] ?? given;
  const inUrl = value.includes("@") ? /^\w[\w+]*:\/\/[^:/@]*:([^/]+)@/.exec(value)?.[1] : undefined;
  const inside =
    /[=:].{8}/.test(value) && /passw|pwd|secret|token|key/i.test(value) ? findBesideLabels(value, false) : [];
  const parts = inside.map(({ start, end }) => value.slice(start, end)).filter(isDistinctive);
  if (inUrl) return isSetting("password", inUrl, variables) ? parts : [inUrl, ...parts];
  const isNamed = isSecretName(name) || /_PW$/i.test(name);
  return isNamed && !isSetting(name, value, variables) ? [value, ...parts] : parts;
}

/** Each secret value, with the name of its variable. A value of several lines counts line by line. */
function secretsAmong(variables: readonly Variable[]): Map<string, string> {
  const secrets = new Map<string, string>();
  for (const [name, value = ""] of variables) {
    if (value.length < SHORTEST) continue;
    for (const line of secretsOf(name, value, variables).flatMap((secret) => secret.split("\n"))) {
      if (line.length < SHORTEST || line.startsWith("-----") || ORDINARY.test(line) || isSample(line)) continue;
      for (const form of [line, JSON.stringify(line).slice(1, -1)])
        secrets.set(form, name.replace(/[^\w-]/g, "_").slice(0, 60));
    }
  }
  return secrets;
}

/** A key that is commented out often still works. */
function variablesIn(files: Files, path: string): Variable[] {
  const text = files.read(path) ?? "";
  const comments = text.match(/(?<=^# ?)\w+=.{16,}/gm) ?? [];
  return [...comments.flatMap(parseEnvFile).filter(([, value]) => lookOf(value) === "random"), ...parseEnvFile(text)];
}

/** The secret values of the environment and the project's `.env` files, each with the name of its variable. */
export function knownSecrets(
  { env, files }: Pick<World, "env" | "files">,
  root: string,
  cwd: string,
): Map<string, string> {
  return secretsAmong([
    ...Object.entries(env),
    ...envFilesIn(files, root, cwd).flatMap((path) => variablesIn(files, path)),
  ]);
}

/**
 * A file that came with an untrusted project could name any text a secret, and so hide it from the model and the log. One that
 * git tracks counts for nothing. Where git cannot say, only values that are unlike ordinary text count.
 */
function inUntrustedFile(world: World, path: string, detect: Detector): Detector {
  const tracked = once(() => bestEffort(() => world.git(dirname(path))?.tracked([path])));
  const counts = (value: string): boolean => (tracked() ? tracked()?.length === 0 : isDistinctive(value));
  return (text) => detect(text).filter(({ start, end }) => counts(text.slice(start, end)));
}

/** Finds the secret values of the environment and the project's `.env` files, and long slices of them. */
export function findKnownSecrets(
  world: World,
  { projectRoot, trusted }: { projectRoot: string; trusted: boolean },
  cwd = projectRoot,
): Detector {
  const inFiles = envFilesIn(world.files, projectRoot, cwd).map((path) => {
    const detect = valuesAndSlices(secretsAmong(variablesIn(world.files, path)));
    return trusted ? detect : inUntrustedFile(world, path, detect);
  });
  const detectors = [...inFiles, valuesAndSlices(secretsAmong(Object.entries(world.env)))];
  return (text) => detectors.flatMap((detect) => detect(text));
}
