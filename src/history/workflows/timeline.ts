/** What a conversation did, sorted into the parts that a workflow tells of. */

import { analyze } from "../../effects/analyze.js";
import { EDIT_TOOLS } from "../../effects/file-tool-calls.js";
import { SHELL_TOOLS } from "../../effects/model.js";
import { reportsFailure, runsTests } from "../../effects/test-commands.js";
import { startsSubagentCall } from "../../services/transcripts/items.js";
import type { World } from "../../services/world.js";
import { asArray, asRecord, asString, groupBy, unique } from "../../system/data.js";
import { isWithin, relativeTo } from "../../system/paths.js";
import { type TraceEntry, wasStopped } from "../sessions/model.js";
import type { WorkflowSnapshot } from "./record.js";

export interface Timeline {
  prompts: string[];
  lastReply: string;
  plan: string;
  decisions: string[];
  explored: string[];
  implemented: string[];
  asked: string[];
  todos: { text: string; isDone: boolean }[];
  background: string[];
  delegated: string[];
  stopped: string[];
  verified: string[];
  openQuestions: string[];
  /** Most used first. */
  files: string[];
  modifiedFiles: string[];
  checks: WorkflowSnapshot["checks"];
}

const DECIDES =
  /\b(?:I(?:'ll| will) (?:use|keep|switch|go with|move|replace|split)|decided|the (?:fix|approach|solution|root cause|problem|issue) is|(?:I|we)\b.* (?:instead of|rather than))\b/i;
const OTHER_CHECKS =
  /\b(?:tsc|eslint|ruff|mypy|clippy|golangci-lint|go (?:vet|build)|cargo (?:check|build)|(?:run|make|yarn|pnpm) (?:lint|build|typecheck|check))\b/;

function todosOf(calls: readonly TraceEntry[]): Timeline["todos"] {
  let todos: Timeline["todos"] = [];
  for (const { tool, input = {} } of calls) {
    if (tool === "TodoWrite")
      todos = asArray(input.todos)
        .map(asRecord)
        .map(({ content, status }) => ({ text: String(content), isDone: status === "completed" }));
    if (tool === "TaskCreate") todos.push({ text: String(input.subject), isDone: false });
    const updated = tool === "TaskUpdate" && input.status ? todos[Number(input.taskId) - 1] : undefined;
    if (updated) updated.isDone = input.status === "completed" || input.status === "deleted";
  }
  return todos;
}

export function timelineOf(entries: readonly TraceEntry[], project: string, world: World): Timeline {
  const own = entries.filter(({ source }) => source === "session");
  const texts = (kind: string, label?: string): string[] =>
    own.flatMap((entry) => (entry.kind === kind && entry.label === label ? entry.text : []));
  const calls = entries.filter(({ kind }) => kind === "call");
  const ran = calls.filter(({ result }) => !result?.refused);
  const of = (...tools: string[]): TraceEntry[] => ran.filter(({ tool = "" }) => tools.includes(tool));
  const short = ({ text }: TraceEntry): string => (isWithin(text, project) ? relativeTo(project, text) : text);
  const edits = of(...EDIT_TOOLS).filter(({ result }) => !result?.failed);
  const checks = of(...SHELL_TOOLS).flatMap(({ tool = "", input = {}, result }) =>
    (result ? analyze(tool, input, { world, cwd: project }).commands : [])
      .filter(
        (command) =>
          !command.script &&
          !command.wrapper &&
          (runsTests(command) || OTHER_CHECKS.test([command.program, ...command.args.slice(0, 3)].join(" "))),
      )
      .map(({ text }) => [text, !result!.failed && !reportsFailure(result!.text)] as const),
  );
  const replies = texts("reply");
  const sentences = (text: string): string[] =>
    text.replace(/```[^]*?```|^ *(?:[-*]|\d+\.) /gm, "").split(/(?<=[.?!:])\s+|\n+/);
  const lastReply = replies.at(-1) ?? "";
  return {
    prompts: texts("prompt"),
    lastReply,
    plan: texts("system", "plan").at(-1) ?? asString(of("ExitPlanMode").at(-1)?.input?.plan) ?? "",
    decisions: [
      ...texts("system", "decision"),
      ...replies.flatMap(sentences).filter((text) => text.length > 30 && DECIDES.test(text)),
    ],
    explored: of("Read", "Grep", "Glob", "WebFetch", "WebSearch").map((call) => `${call.tool} ${short(call)}`),
    implemented: [...groupBy(edits, short)].map(
      ([path, all]) =>
        `${all[0]!.tool === "Write" ? "Wrote" : "Edited"} ${path}${all.length > 1 ? ` (${all.length} changes)` : ""}`,
    ),
    asked: of("AskUserQuestion").flatMap(({ input }) =>
      asArray(input?.questions).map((item) => String(asRecord(item).question)),
    ),
    todos: todosOf(ran.filter(({ source }) => source === "session")),
    background: ran.filter(({ input }) => input?.run_in_background === true).map(({ text }) => text),
    delegated: ran.filter(({ tool = "" }) => startsSubagentCall(tool)).map(({ text }) => text),
    stopped: calls
      .filter(wasStopped)
      .map(
        (call) =>
          `Stopped by ${unique(call.guard?.flatMap(({ policies }) => policies) ?? []).join(", ")}: ${short(call)}`,
      ),
    verified: texts("system", "verification"),
    openQuestions:
      own.findLast(({ kind }) => kind === "prompt" || kind === "reply")?.kind === "reply"
        ? sentences(lastReply).filter((text) => text.endsWith("?"))
        : [],
    files: [...groupBy([...edits, ...of("Read")], short)]
      .sort((a, b) => b[1].length - a[1].length)
      .map(([path]) => path),
    modifiedFiles: unique(edits.map(short)),
    checks: [...new Map(checks)].map(([command, passed]) => ({ command, passed })),
  };
}
