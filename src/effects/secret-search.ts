/** Which files of secrets a search or a glob would take in, without naming them. */
import { globMatcher } from "../system/globs.js";
import { basename, dirname, join, relativeTo } from "../system/paths.js";
import { bestEffort } from "../system/store.js";
import { withinTime } from "../system/time-limit.js";
import { foldersBelow } from "./folder-walk.js";
import { isSecretFile } from "./secret-names.js";
import type { Surroundings } from "./trace.js";

type World = Surroundings["world"];

const MOST_FOUND = 50;
const PATTERN_MS = 20;
const SOURCE_EXTENSION =
  /^(?:[cm]?[jt]sx?|json|md|py|rb|go|rs|java|kt|swift|php|cs|cpp|[ch]|s?css|html|vue|sql|sh|txt)$/;

/** As `*.ts` and `*.{js,json}` do. Hardly a file of secrets ends so, and such a glob is not worth a walk. */
function picksSourceFiles(glob: string): boolean {
  const ending = glob.slice(glob.lastIndexOf(".") + 1);
  const list = /^\{([\w,]+)\}$/.exec(ending)?.[1] ?? ending;
  return glob.includes(".") && list.split(",").every((extension) => SOURCE_EXTENSION.test(extension));
}

/** Whether a glob takes in any file, as `*` does, rather than pick some by their names. */
export const isCatchAll = (glob: string): boolean => /^(?:\*+|\*\.\*)$/.test(basename(glob));

function secretsBelow({ files, home }: World, root: string): string[] {
  return [...foldersBelow(files, root)]
    .flatMap(({ folder, names }) => names.map((name) => join(folder, name)))
    .filter((path) => isSecretFile(path, home) && files.info(files.real(path))?.kind === "file");
}

/** The files of secrets that match a glob, which starts at `root`. Case does not count. */
export type SecretFinder = (root: string, glob: string) => string[];

/** It walks each root once, however many globs a call has. */
export function secretFinder(world: World): SecretFinder {
  const walked = new Map<string, string[]>();
  return (root, glob) => {
    if (picksSourceFiles(glob)) return [];
    const secrets = walked.get(root) ?? secretsBelow(world, root);
    walked.set(root, secrets);
    if (secrets.length === 0) return [];
    const matches = globMatcher(glob.toLowerCase());
    return secrets.filter((path) => matches(relativeTo(root, path).toLowerCase())).slice(0, MOST_FOUND);
  };
}

export const isGitIgnored = (world: World, path: string): boolean =>
  Boolean(world.git(dirname(path))?.query("check-ignore", "--no-index", "--", path));

/** Whether a search for a regular expression would find a line of the file. In doubt, it would. */
export function hasMatch({ files }: World, path: string, pattern: string): boolean {
  const text = files.read(path);
  // ripgrep's classes and anchors that JavaScript would take for plain letters.
  const isForeign = /\[\[:|\\[pPAzx<>]/.test(pattern);
  const expression = isForeign ? undefined : bestEffort(() => new RegExp(pattern, "ims"));
  if (text === undefined || !expression) return true;
  return withinTime(PATTERN_MS, () => expression.test(text)) !== false;
}
