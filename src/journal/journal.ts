/** What a conversation has done, for the policies that act when a turn ends. */
import type { Context } from "../api/policy.js";
import type { Scene } from "../context/scene.js";
import { analyze, SHELL_TOOLS } from "../shell/analyze.js";
import type { Analysis } from "../shell/model.js";
import { asRecord, asString, unique } from "../system/data.js";
import { isWithin } from "../system/paths.js";

export interface Step {
  /** A prompt has no tool. */
  tool?: string;
  time: number | undefined;
  passed: boolean;
  /** The project's files that it wrote, moved or deleted. */
  files: string[];
  /** It committed, pushed, staged or discarded. */
  usedGit: boolean;
  /** The first words of each command. */
  commands: string[][];
}

const KEY = "journal";
const MOST = 50;
const RECORDED = ["UserPromptSubmit", "PostToolUse", "PostToolUseFailure"];

/** A pipe such as `| tail` hides a test runner's exit code, but not its summary. */
const REPORTS_FAILURE = /\b[1-9]\d* (?:failed|failing)\b|^(?:FAIL|FAILED)\b|^# fail [1-9]/m;

const promptStep = (time: number | undefined): Step => ({
  time,
  passed: true,
  files: [],
  usedGit: false,
  commands: [],
});

function callStep(
  tool: string,
  { commands, effects }: Analysis,
  root: string,
  facts: { time: number | undefined; failed: boolean; output: string },
): Step {
  const changes = facts.failed && !SHELL_TOOLS.includes(tool) ? [] : effects;
  const paths = changes.flatMap((effect) =>
    effect.kind === "write" || effect.kind === "delete" || effect.kind === "move" ? [effect.path] : [],
  );
  return {
    tool,
    time: facts.time,
    passed: !facts.failed && !(commands.length > 1 && REPORTS_FAILURE.test(facts.output.slice(-4000))),
    files: unique(paths.filter((path) => isWithin(path, root))).slice(0, MOST),
    usedGit: changes.some(({ kind }) => kind === "commit" || kind === "push" || kind === "stage" || kind === "discard"),
    commands: commands
      .filter(({ inert }) => !inert)
      .slice(0, MOST)
      .map(({ program, args }) => [program, ...args.slice(0, 6)]),
  };
}

export function recordInJournal(scene: Scene, isWanted: () => boolean): void {
  const { event, world } = scene;
  if (!RECORDED.includes(event.type) || !isWanted()) return;
  const time = world.now();
  const state = world.state(event.sessionId);
  if (event.toolName === undefined) return state.append(KEY, promptStep(time));
  const response = asRecord(event.payload.tool_response);
  const failed =
    event.type === "PostToolUseFailure" || response.interrupted === true || event.toolInput?.run_in_background === true;
  const step = callStep(event.toolName, scene.analysis(), scene.place.projectRoot, {
    time,
    failed,
    output: asString(response.stdout) ?? "",
  });
  state.append(KEY, {
    ...step,
    commands: step.commands.map((words) => scene.summarize(words.join(" "), 200).split(" ")),
  });
}

function stepsFromTranscript({ transcript, world, projectRoot }: Context<unknown>): Step[] {
  const items = transcript.items();
  const results = new Map(items.flatMap((item) => (item.kind === "result" ? [[item.id, item] as const] : [])));
  return items.slice(-2000).flatMap((item) => {
    if (item.kind === "prompt" && !item.subagent) return [promptStep(item.time)];
    if (item.kind !== "call") return [];
    const result = results.get(item.id);
    const analysis = analyze(item.tool, item.input, {
      world: { ...world, git: () => undefined },
      cwd: item.cwd ?? projectRoot,
    });
    return [
      callStep(item.tool, analysis, projectRoot, {
        time: item.time,
        failed: result?.failed ?? false,
        output: result?.text ?? "",
      }),
    ];
  });
}

/** The conversation's steps: from our record, or from the transcript when a policy was enabled midway. */
export function stepsOf(ctx: Context<unknown>): Step[] {
  const recorded = ctx.world.state(ctx.session.sessionId).items<Step>(KEY);
  if (recorded.some(({ tool }) => tool !== undefined)) return recorded;
  const read = stepsFromTranscript(ctx);
  const lastPrompt = recorded.at(-1)?.time ?? 0;
  return read.length > 0 && (read.at(-1)?.time ?? Infinity) >= lastPrompt ? read : recorded;
}

/** The steps from the last prompt on. */
export const lastTurn = (steps: readonly Step[]): Step[] =>
  steps.slice(
    Math.max(
      0,
      steps.findLastIndex(({ tool }) => tool === undefined),
    ),
  );
