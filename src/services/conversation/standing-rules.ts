/** The prohibitions in the files that instruct an agent. Whatever else those say is not read: a file can only tighten. */
import { unique } from "../../system/data.js";
import { splitLines } from "../../system/encoding.js";
import { ancestors, dirname, isWithin, join, relativeTo } from "../../system/paths.js";
import type { World } from "../world.js";
import { distinct } from "./picture.js";
import { ASKS_FIRST } from "./reading/words.js";
import { readStatements } from "./reading/statements.js";
import type { Statement, Wish } from "./wish.js";

const IN_PROJECT = ["CLAUDE.md", "CLAUDE.local.md", ".claude/CLAUDE.md", "AGENTS.md", "GEMINI.md"];
const IN_HOME = [".claude/CLAUDE.md", ".codex/AGENTS.md", ".gemini/GEMINI.md"];
const CONDITION = /\b(?:if|when|while|unless|until|without|before|after|during|except)\b/i;
const LARGEST_FILE = 16 << 20;

/** A file speaks of every day, so "never commit without running the tests" is about the tests, and "read-only" about something else. */
function holdsAlways({ acts, names, quote }: Statement): boolean {
  const waitsForUser = ASKS_FIRST.test(quote.toLowerCase().replace(/[^\w' -]/g, " "));
  const isSweeping = !names && ["change", "create", "run"].includes(acts[0] ?? "");
  return waitsForUser || !(CONDITION.test(quote) || isSweeping);
}

/** A file is all its author's, so callouts and tables count. Lines that were wrapped are joined, and a section for one occasion is left out. */
const asProse = (markdown: string): string =>
  splitLines(markdown)
    .map((line) =>
      line
        .replace(/^(?:> ?)+(?:\[!\w+\])?/, "")
        .replace(/^\s*\|(.*)/, (_, cells: string) => cells.replaceAll("|", ". ")),
    )
    .join("\n")
    .replace(/^#+ (?:when|while|if|during)\b.*(?:\n(?!#).*)*/gim, "")
    .replace(/(?<=[\w,`*])\n {0,3}(?=[a-z]|`[^`])/g, " ");

/** The user's own files, and those from the project's root down to the folder. */
export function ruleFiles({ home }: World, root: string, folder: string): string[] {
  const folders = unique([root, ...ancestors(folder).filter((path) => isWithin(path, root))]);
  return [
    ...IN_HOME.map((name) => join(home, name)),
    ...folders.flatMap((path) => IN_PROJECT.map((name) => join(path, name))),
  ];
}

export function readStandingRules({ files, home }: World, root: string, paths: readonly string[]): Wish[] {
  return paths.flatMap((path) => {
    const file = isWithin(path, root) ? relativeTo(root, path) : `~/${relativeTo(home, path)}`;
    const rules = readStatements(asProse(files.read(files.real(path), LARGEST_FILE) ?? "")).filter(
      (statement) => statement.mood === "prohibition" && holdsAlways(statement),
    );
    const folder = dirname(path);
    // A package's own file speaks of the paths beside it.
    const fromRoot = (name: string): string =>
      name.includes("/") && files.info(join(folder, name.replace(/\/\**$/, "")))
        ? join(relativeTo(root, folder), name)
        : name;
    const isInPackage = folder !== root && isWithin(folder, root);
    return distinct(rules).map(({ mood: _, ...wish }) => ({
      ...wish,
      names: isInPackage ? wish.names?.map(fromRoot) : wish.names,
      file,
    }));
  });
}
