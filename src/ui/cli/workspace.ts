/** What every command starts from. */
import { catalogue } from "../../../policies/index.js";
import { projectsFolder } from "../../agents/claude-code/locations.js";
import { INSTALL_SCOPES, type InstallScope } from "../../agents/scopes.js";
import { pathOutsideClone } from "../../engine/config/boundary.js";
import { findBuiltin } from "../../engine/config/validate.js";
import { Setup, type SetupOptions } from "../../engine/setup.js";
import { findTranscripts } from "../../history/replay/replay.js";
import { realWorld, type World } from "../../services/world.js";
import { UserError } from "../../system/data.js";
import { realFiles } from "../../system/files.js";
import { portable, resolve } from "../../system/paths.js";
import { suggest } from "../../system/text.js";
import { takeInventory } from "../reports/inventory.js";

export interface CommonOptions {
  cwd?: string;
  json?: boolean;
}

export function folderOf({ cwd = "." }: CommonOptions): string {
  const folder = realFiles.real(resolve(portable(process.cwd()), portable(cwd, process.platform)));
  if (realFiles.info(folder)?.kind !== "folder") throw new UserError(`--cwd: there is no folder ${folder}.`, 2);
  return folder;
}

/** A path as typed. A relative one starts at `--cwd`. */
export const pathOf = (path: string, options: CommonOptions): string =>
  resolve(folderOf(options), portable(path, process.platform));

export function openSetup(
  options: CommonOptions,
  { dryRun = false, ...rest }: SetupOptions & { dryRun?: boolean } = {},
): Setup {
  const setup = new Setup(realWorld(process.env, { dryRun }), catalogue, folderOf(options), rest);
  // The world's environment is this very object.
  const path = pathOutsideClone(setup.config);
  if (path !== undefined) process.env.PATH = path;
  return setup;
}

/** The transcripts in the typed files and folders; with none, all of Claude Code's. */
export function transcriptsAt(world: World, paths: readonly string[]): string[] {
  const missing = paths.find((path) => !world.files.info(path));
  if (missing) throw new UserError(`There is no file or folder ${missing}.`);
  return findTranscripts(world, paths.length > 0 ? paths : [projectsFolder(world)]);
}

export function oneOf<Choice extends string>(flag: string, value: string, choices: readonly Choice[]): Choice {
  if (choices.includes(value as Choice)) return value as Choice;
  throw new UserError(`${flag}: "${value}" is not one of ${choices.join(", ")}.${suggest(value, choices)}`, 2);
}

export const scopeOf = (value = "user"): InstallScope =>
  oneOf("--scope", value === "global" ? "user" : value, INSTALL_SCOPES);

export function countOf(flag: string, text: string, most = Number.MAX_SAFE_INTEGER): number {
  if (/^\d+$/.test(text) && Number(text) <= most) return Number(text);
  throw new UserError(
    `${flag} takes a whole number${most < Number.MAX_SAFE_INTEGER ? ` up to ${most}` : ""}, not "${text}".`,
    2,
  );
}

/** The policies that typed names mean. Users' own code is loaded only if a name is no builtin's, and none of `others`. */
export async function policyNames(
  typed: readonly string[],
  setup: Setup,
  others: readonly string[] = [],
): Promise<string[]> {
  const names = typed
    .flatMap((word) => word.split(","))
    .filter(Boolean)
    .map((name) => findBuiltin(catalogue, name)?.name ?? name);
  if (names.every((name) => findBuiltin(catalogue, name) || others.includes(name))) return names;
  const known = [...(await takeInventory(setup)).policies.map(({ name }) => name), ...others];
  const wrong = names.find((name) => !known.includes(name));
  if (wrong)
    throw new UserError(
      `There is no policy named "${wrong}".${suggest(wrong, known)} \`policy --list-hooks\` shows them all.`,
      2,
    );
  return names;
}
