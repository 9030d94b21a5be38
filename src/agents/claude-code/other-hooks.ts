/** Mistakes in other people's hooks in the same settings files. */
import { analyze } from "../../effects/analyze.js";
import { isKnown } from "../../effects/model.js";
import { KNOWN_EVENTS } from "../../engine/api/events.js";
import type { World } from "../../services/world.js";
import { asArray, asRecord, asString, isRecord, type Json } from "../../system/data.js";
import { quoteWord, suggest } from "../../system/text.js";
import { type Diagnosis, warning } from "../diagnosis.js";
import { hookEntries, isOurs } from "../hook-entries.js";

/** The scripts that a hook's command would run and that are not there. */
function missingScripts(entry: Json, world: World, root: string): string[] {
  const command = asString(entry.command) ?? "";
  const line = Array.isArray(entry.args)
    ? [command, ...entry.args.map(String)]
        .map((word) => quoteWord(word.replaceAll("${CLAUDE_PROJECT_DIR}", root)))
        .join(" ")
    : command;
  const { effects, commands } = analyze(
    "Bash",
    { command: line },
    { world: { ...world, env: { ...world.env, CLAUDE_PROJECT_DIR: root } }, cwd: root },
  );
  // A command that tests for its script first expects it to be absent at times.
  if (commands.some(({ program, script }) => !script && (program === "[" || program === "test"))) return [];
  return effects.flatMap((effect) => {
    if (effect.kind !== "read" || !isKnown(effect.path) || effect.glob || world.files.info(effect.path)) return [];
    const { program, text } = effect.command;
    const isScript =
      /^(?:(?:ba|z)?sh|node|tsx|python|ruby|perl|php|source|\.)$/.test(program) ||
      effect.named.toLowerCase().endsWith(`/${program}`);
    return isScript && line.includes(text) ? [effect.path] : [];
  });
}

export function checkOtherHooks(path: string, settings: Json, world: World, root: string): Diagnosis[] {
  const found: Diagnosis[] = [];
  for (const [event, groups] of Object.entries(asRecord(settings.hooks))) {
    if (!(KNOWN_EVENTS as readonly string[]).includes(event)) {
      found.push(
        warning(
          "unknown-event",
          `${path}: "${event}" is no event, so its hooks never run.`,
          `Rename it.${suggest(event, KNOWN_EVENTS)}`,
        ),
      );
    }
    if (!Array.isArray(groups) || asArray(groups).some((group) => !isRecord(group) || !Array.isArray(group.hooks))) {
      found.push(
        warning(
          "malformed-hook",
          `${path}: an entry of ${event} is not in the form that Claude Code reads.`,
          'Write it as [{ "hooks": [{ "type": "command", "command": "…" }] }].',
        ),
      );
    }
  }
  for (const { event, entry } of hookEntries(settings).filter((hook) => !isOurs(hook.entry))) {
    if (typeof entry.timeout === "number" && entry.timeout >= 1000 && entry.timeout % 500 === 0) {
      const message = `${path}: a ${event} hook has a timeout of ${entry.timeout}, which counts as seconds, not milliseconds.`;
      found.push(warning("timeout-in-milliseconds", message, `Set it to ${Math.ceil(entry.timeout / 1000)}.`));
    }
    for (const script of missingScripts(entry, world, root)) {
      found.push(
        warning(
          "missing-script",
          `${path}: a ${event} hook runs ${script}, which does not exist.`,
          "Correct the path, or remove the hook.",
        ),
      );
    }
  }
  return found;
}
