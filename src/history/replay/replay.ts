/** Runs past conversations through today's policies. Nothing is executed and nothing is written. */
import { eventOf } from "../../engine/context/event.js";
import { keepReply } from "../../engine/context/heard.js";
import { Scene } from "../../engine/context/scene.js";
import type { CustomRunner } from "../../engine/user-code/runner.js";
import { evaluate } from "../../engine/evaluate.js";
import { habitsIn, memoryHabits } from "../../engine/habits.js";
import { Setup } from "../../engine/setup.js";
import { eventsOfLine } from "../../services/conversation/spoken.js";
import { memoryState } from "../../services/state.js";
import { type Json, messageOf, unique } from "../../system/data.js";
import { readLines } from "../../system/lines.js";
import { isWithin, join, portable } from "../../system/paths.js";
import type { TranscriptItem } from "../../services/transcripts/items.js";
import type { World } from "../../services/world.js";
import { type ReplayReport, ReportBuilder } from "./report.js";
import { Seen } from "./seen.js";

/** A call whose result has not come after this many more calls never ran. */
const MOST_OPEN_CALLS = 64;

export function findTranscripts({ files }: World, paths: readonly string[]): string[] {
  const walk = (path: string): string[] => {
    const kind = files.info(path)?.kind;
    return kind === "folder"
      ? files.list(path).flatMap((name) => walk(join(path, name)))
      : kind === "file" && path.endsWith(".jsonl")
        ? [path]
        : [];
  };
  return [
    ...new Set(
      paths
        .map((path) => files.real(path))
        .flatMap((path) => (files.info(path)?.kind === "file" ? [path] : walk(path))),
    ),
  ];
}

/** The transcript knows the branch of the time. Git is not asked, since today's tree says nothing about that day's. */
function worldOfThen(world: World, root: string, branch: string | undefined): World {
  const repo = {
    root,
    commonDir: join(root, ".git"),
    branch: branch || undefined,
    changes: () => [],
    tracked: () => [],
    query: () => undefined,
  };
  return { ...world, git: (folder) => (isWithin(folder, root) ? repo : undefined) };
}

export async function replay(
  current: Setup,
  runner: CustomRunner,
  transcripts: readonly string[],
  onRead: (bytes: number) => void,
  mostExamples?: number,
): Promise<ReplayReport> {
  const habits = memoryHabits();
  const setup = new Setup(current.world, current.catalogue, current.config.roots.start, { ...current.options, habits });
  const builder = new ReportBuilder(
    unique([...setup.builtinRuns(), ...setup.additions().builtinRuns()].map(({ policy }) => policy.name)),
    mostExamples,
  );
  const seen = new Seen();
  const { place } = setup;

  async function replayFile(path: string): Promise<void> {
    const state = memoryState();
    const world = { ...setup.world, state: () => state };
    const open = new Map<string, Json>();
    let root: string | undefined;

    function sceneOf(type: string, fields: Json, { cwd, branch }: TranscriptItem): Scene {
      const start = cwd && world.files.real(portable(cwd));
      const projectRoot = (root ??= start && (world.git(start)?.root ?? start)) ?? place.projectRoot;
      const event = eventOf({ session_id: "replay", cwd, ...fields }, type);
      return new Scene(event, { ...place, projectRoot }, worldOfThen(world, projectRoot, branch));
    }

    async function judge(type: string, fields: Json, item: TranscriptItem): Promise<void> {
      const evaluation = await evaluate(sceneOf(type, fields, item), setup, runner);
      builder.add(evaluation, path);
      // Each ask counts as approved.
      for (const habit of habitsIn(evaluation.scene, evaluation.verdict.findings)) habits.add(habit);
    }

    for (const line of readLines(path, onRead)) {
      const items = line.trim() === "" ? [] : eventsOfLine(line);
      if (!items) builder.totals.malformedLines++;
      for (const item of items ?? []) {
        if (item.kind === "call" && (item.id === "" || seen.add(item.id))) {
          const call = { tool_name: item.tool, tool_input: item.input };
          if (open.set(item.id, call).size > MOST_OPEN_CALLS) open.delete(open.keys().next().value ?? "");
          await judge("PreToolUse", call, item);
        } else if (item.kind === "result" && open.has(item.id)) {
          const outcome = item.failed ? { error: item.text } : { tool_response: item.response ?? item.text };
          await judge(item.failed ? "PostToolUseFailure" : "PostToolUse", { ...open.get(item.id), ...outcome }, item);
          open.delete(item.id);
        } else if (item.kind === "prompt" && !item.subagent && seen.add(`${item.time} ${item.text}`)) {
          await judge("UserPromptSubmit", { prompt: item.text }, item);
        } else if (item.kind === "reply" && !item.subagent) keepReply(sceneOf("Stop", {}, item), item.text);
      }
    }
  }

  for (const path of transcripts) {
    builder.totals.transcripts++;
    await replayFile(path).catch((error: unknown) =>
      builder.problems.set(path, `${path} could not be read to its end: ${messageOf(error)}`),
    );
  }
  return builder.report;
}
