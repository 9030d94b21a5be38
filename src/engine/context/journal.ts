/** What a conversation has done, for the policies that act when a turn ends. */
import { type Command, SHELL_TOOLS } from "../../effects/model.js";
import { reportsFailure } from "../../effects/test-commands.js";
import { asRecord, asString, type Json, once, unique } from "../../system/data.js";
import { isWithin } from "../../system/paths.js";
import type { Context } from "../api/policy.js";
import type { Scene } from "./scene.js";

export interface Step {
  /** A prompt has no tool. */
  tool?: string;
  time: number | undefined;
  passed: boolean;
  /** The project's files that it wrote, moved or deleted. */
  files: string[];
  /** It committed, pushed, staged or discarded. */
  usedGit: boolean;
  commands: Command[];
}

/** A call or, with no tool, a prompt. It is analysed only if the end of a turn needs that. */
interface Recorded {
  tool?: string;
  input?: Json;
  cwd?: string;
  time: number | undefined;
  failed?: boolean;
  /** The end of its output reads like failing tests. */
  reportsFailure?: boolean;
}

const KEY = "journal";
const MOST_STEPS = 2000;
const RECORDED = ["UserPromptSubmit", "PostToolUse", "PostToolUseFailure"];

export function recordInJournal(scene: Scene, isWanted: () => boolean): void {
  const { type, toolName, toolInput = {}, payload, sessionId } = scene.event;
  if (!RECORDED.includes(type) || !isWanted()) return;
  const response = asRecord(payload.tool_response);
  const command = asString(toolInput.command);
  const call = toolName !== undefined && {
    tool: toolName,
    input: {
      command: command && scene.mask(command),
      file_path: toolInput.file_path,
      notebook_path: toolInput.notebook_path,
    },
    cwd: scene.cwd,
    failed: type === "PostToolUseFailure" || response.interrupted === true || toolInput.run_in_background === true,
    reportsFailure: reportsFailure(asString(response.stdout)),
  };
  scene.world.state(sessionId).append(KEY, { time: scene.world.now(), ...call } satisfies Recorded);
}

function fromTranscript({ transcript }: Context<unknown>): Recorded[] {
  const items = transcript.items();
  const results = new Map(items.flatMap((item) => (item.kind === "result" ? [[item.id, item] as const] : [])));
  return items.flatMap((item): Recorded[] => {
    if (item.kind === "prompt" && !item.subagent) return [{ time: item.time }];
    if (item.kind !== "call") return [];
    const result = results.get(item.id);
    return [{ ...item, failed: result?.failed, reportsFailure: reportsFailure(result?.text) }];
  });
}

function stepOf({ tool, input = {}, cwd, time, failed, reportsFailure }: Recorded, ctx: Context<unknown>): Step {
  const analysis = once(() =>
    tool === undefined || (failed && !SHELL_TOOLS.includes(tool))
      ? { commands: [], effects: [] }
      : ctx.analyze(tool, input, cwd),
  );
  return {
    tool,
    time,
    get passed() {
      return !failed && !(reportsFailure && analysis().commands.length > 1);
    },
    get files() {
      const paths = analysis().effects.flatMap((effect) =>
        effect.kind === "write" || effect.kind === "delete" || effect.kind === "move" ? [effect.path] : [],
      );
      return unique(paths.filter((path) => isWithin(path, ctx.projectRoot)));
    },
    get usedGit() {
      return analysis().effects.some(({ kind }) => /^(?:commit|push|stage|discard)$/.test(kind));
    },
    get commands() {
      return analysis().commands.filter(({ inert }) => !inert);
    },
  };
}

/** The conversation's steps: from our record, or from the transcript when a policy was enabled midway. */
export function stepsOf(ctx: Context<unknown>): Step[] {
  const recorded = ctx.world.state(ctx.session.sessionId).items<Recorded>(KEY);
  const read = recorded.some(({ tool }) => tool !== undefined) ? [] : fromTranscript(ctx);
  const isCurrent = read.length > 0 && (read.at(-1)?.time ?? Infinity) >= (recorded.at(-1)?.time ?? 0);
  return (isCurrent ? read : recorded).slice(-MOST_STEPS).map((entry) => stepOf(entry, ctx));
}

/** The steps from the last prompt on. */
export const lastTurn = (steps: readonly Step[]): Step[] =>
  steps.slice(
    Math.max(
      0,
      steps.findLastIndex(({ tool }) => tool === undefined),
    ),
  );
