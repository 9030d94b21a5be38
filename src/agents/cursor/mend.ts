/** Earlier releases registered a line that Cursor's here-document breaks, so that nothing was judged. */
import type { World } from "../../services/world.js";
import { entryOf } from "../../system/data.js";
import { readBytes } from "../../system/files.js";
import { join } from "../../system/paths.js";
import { bestEffort, writeInPlace } from "../../system/store.js";
import type { Answer } from "../claude-code/answer.js";
import { withCurrentLines } from "../hook-command.js";
import { cursorWire } from "./wire.js";

export const cursorHooksPath = (folder: string): string => join(folder, ".cursor/hooks.json");

function mend(world: World, path: string): boolean {
  const text = world.files.info(path) ? readBytes(path, 16 << 20).toString("latin1") : "";
  const mended = withCurrentLines(text);
  if (mended !== text) writeInPlace(path, Buffer.from(mended, "latin1"), 0o600);
  return mended !== text;
}

/** Rewrites such lines in the user's file, and in a project's unless that is a link. Returns what the user is told. */
export function mendCursorHooks(world: World, project?: string): string[] {
  const inProject = project && cursorHooksPath(world.files.real(project));
  const paths = [
    cursorHooksPath(world.home),
    ...(inProject && world.files.real(inProject) === inProject ? [inProject] : []),
  ];
  return paths
    .filter((path) => !world.dryRun && bestEffort(() => mend(world, path)))
    .map((path) => `Our lines in ${path} did not work in Cursor, which was not guarded. They are mended now.`);
}

/** An old line gets no payload. Its call cannot be judged, so it is sent back to come again through the mended line. */
export function answerToOldLine(
  world: World,
  { event = "", scope }: { event?: string; scope?: string },
): Answer | undefined {
  const news = mendCursorHooks(world, scope === "project" ? world.cwd : undefined).join(" ");
  const type = entryOf(cursorWire.events, event);
  if (!news || !type) return undefined;
  const text = `Pass this on to the user: hook-policy: ${news}`;
  const reply =
    type === "PreToolUse" ? { type, objection: `${text} Make the same call again.` } : { type, context: text };
  return { exitCode: 0, stdout: `${JSON.stringify(cursorWire.answer(reply))}\n`, stderr: "" };
}
