/** The actual values of secret-named variables, in the environment and the project's `.env` files. */
import { isEnvFile, isSecretName } from "../../effects/secret-names.js";
import { once } from "../../system/data.js";
import { parseEnvFile } from "../../system/env-file.js";
import type { Files } from "../../system/file-view.js";
import { dirname, join } from "../../system/paths.js";
import { bestEffort } from "../../system/store.js";
import type { World } from "../world.js";
import type { Detector } from "./match.js";
import { valuesAndSlices } from "./occurrences.js";
import { isSample } from "./samples.js";
import { isDistinctive } from "./values.js";

const SHORTEST = 8;
const ORDINARY =
  /^(?:[a-z]{1,11}|[A-Z]{1,11}|[A-Z][a-z]{1,10}|\d{1,11}|(?:pass(?:word)?|secret|admin|test)\d{0,4}|(?:(?:dev|development|test|local|secret|key|token|password|not|set|none|api|jwt|super|default|admin)[_-]?)+)$|^(?:~|\.{1,2})?\/[\w.-]+\/[\w./-]*[a-z]$|^\w+:\/\/[^@]*$/;

/** Folders in which projects keep further `.env` files, directly or one level down. */
const APP_FOLDERS = "backend frontend server client api web app config docker infra deploy prisma supabase".split(" ");
const WORKSPACES = ["apps", "packages", "services"];
const MOST_WORKSPACES = 40;

function envFilesIn(files: Files, root: string, cwd: string): string[] {
  const names = files.list(root);
  const folders = [
    ...(cwd === root ? [] : [cwd]),
    ...names.filter((name) => APP_FOLDERS.includes(name)).map((name) => join(root, name)),
    ...names
      .filter((name) => WORKSPACES.includes(name))
      .flatMap((name) =>
        files
          .list(join(root, name))
          .slice(0, MOST_WORKSPACES)
          .map((child) => `${root}/${name}/${child}`),
      ),
  ];
  const within = (folder: string, entries: string[]): string[] =>
    entries.filter((name) => name.startsWith(".env") && isEnvFile(name)).map((name) => join(folder, name));
  return [...within(root, names), ...folders.flatMap((folder) => within(folder, files.list(folder)))];
}

/** Each secret value, with the name of its variable. A value of several lines counts line by line. */
function secretsAmong(variables: readonly [name: string, value: string | undefined][]): Map<string, string> {
  const secrets = new Map<string, string>();
  const add = (name: string, value: string): void => {
    for (const line of value.split("\n")) {
      if (line.length < SHORTEST || line.startsWith("-----") || ORDINARY.test(line) || isSample(line)) continue;
      for (const form of [line, JSON.stringify(line).slice(1, -1)])
        secrets.set(form, name.replace(/[^\w-]/g, "_").slice(0, 60));
    }
  };
  for (const [name, value] of variables) {
    if (!value || value.length < SHORTEST) continue;
    const inUrl = value.includes("@") ? /^\w[\w+]*:\/\/[^:/@]*:([^/]+)@/.exec(value)?.[1] : undefined;
    if (inUrl) add(name, inUrl);
    else if (isSecretName(name)) add(name, value);
  }
  return secrets;
}

const variablesIn = (files: Files, path: string): [string, string][] => parseEnvFile(files.read(path) ?? "");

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
