/** The grammar of the commands that look back. */
import type { Command } from "commander";
import { GROUPINGS } from "../../history/usage/usage.js";
import { dashboard } from "./dashboard.js";
import { runEvals } from "./evals.js";
import { scan } from "./scan.js";
import { searchCommand } from "./search.js";
import { sessions } from "./sessions.js";
import { exportTraces } from "./traces.js";
import { usage } from "./usage.js";
import {
  forgetWorkflow,
  listWorkflowsCommand,
  saveWorkflowCommand,
  showWorkflow,
  similarCommand,
} from "./workflows.js";

export type Exit = number | Promise<number>;

/** Adds a command, with the options that all have. */
export type AddCommand = (
  usage: string,
  description: string,
  run: (command: Command, options: never) => Exit,
  parent?: Command,
) => Command;

export const lookingBack = (command: Command): Command =>
  command
    .option("--project <path>", "a part of the project's path, or . for this one")
    .option("--since <time>", "an age such as 2h or 7d, or a date")
    .option("--until <time>", "the same, for the end")
    .option("--projects-path <dir>", "read Claude Code's transcripts from this folder");

export function addHistoryCommands(program: Command, add: AddCommand): void {
  lookingBack(
    add("sessions [id]", "list conversations, or show one with the guard's verdicts", ({ args }, options) =>
      sessions(args[0], options),
    ),
  )
    .option("--keyword <words>", "only those that mention these")
    .option("-n, --limit <count>", "how many (default: 30, or all with --json)")
    .option("--export", "print its JSONL, with the subagents'")
    .option("--raw", "with --export: leave the secrets in");
  lookingBack(add("usage", "show tokens and cost", (_, options) => usage(options))).option(
    "--by <grouping>",
    GROUPINGS.join(", "),
    "day",
  );
  lookingBack(
    add("search <words...>", "search prompts, replies, commands and paths", ({ args }, options) =>
      searchCommand(args, options),
    ),
  ).option("-n, --limit <count>", "how many results", "20");
  add("scan [paths...]", "find secrets in past transcripts, so that you can rotate them", ({ args }, options) =>
    scan(args, options),
  );
  const repeated = (value: string, earlier: string[] = []): string[] => [...earlier, value];
  const withEvals = (command: Command): Command =>
    command
      .option("--evals <file>", "a file of evals, besides those in .policy/evals", repeated)
      .option("--queue-concurrency <count>", "how many sessions are evaluated at once (default: 2)")
      .option("--no-cache", "compute every result anew");
  const evals = program.command("evals").description("judge whole conversations");
  withEvals(
    lookingBack(
      add(
        "run [sessions...]",
        "run the evals; exit 1 if one fails or errors",
        ({ args }, options) => runEvals(args, options),
        evals,
      ),
    ),
  );
  const traces = program.command("traces").description("send conversations to an OpenTelemetry collector");
  lookingBack(
    add(
      "export [sessions...]",
      "send past conversations, and whatever is waiting",
      ({ args }, options) => exportTraces(args, options),
      traces,
    ),
  ).option("--endpoint <url>", "the collector's base URL (default: the global config's)");
  withEvals(add("dashboard", "open the local web page", (_, options) => dashboard(options)))
    .option("--host <address>", "listen there instead of on loopback; needs a user")
    .option("--auth-user <name:password>", "ask for a login", repeated)
    .option("--queue-interval <seconds>", "run evals in the background this often")
    .option("--max-queue-items <count>", "sessions in each background scan; 0 for all", "500")
    .option("--port <port>", "the port on 127.0.0.1 (default: any free one)")
    .option("--projects-path <dir>", "read Claude Code's transcripts from this folder")
    .option("--no-open", "only print the link");
  const workflows = program.command("workflows").description("keep good conversations, and find them again");
  const withFilter = (command: Command): Command =>
    command.option("--tags <tags>", "only those with all of these tags").option("--rating <rating>", "good or skip");
  add(
    "save <session>",
    "rate a conversation and keep it",
    ({ args }, options) => saveWorkflowCommand(args[0]!, options),
    workflows,
  )
    .option("--rating <rating>", "good or skip")
    .option("--use-case <text>", "what it was for")
    .option("--tags <tags>", "with commas")
    .option("--outcome <text>", "how it ended")
    .option("--approach <text>", "how it was done")
    .option("--reuse-when <text>", "when to do the same again")
    .option("--watchouts <text>", "what to watch for")
    .option("--context <file>", "keep this markdown in place of the generated context")
    .option("--regenerate", "drop what was edited by hand")
    .option("--projects-path <dir>", "read Claude Code's transcripts from this folder");
  withFilter(add("list", "list the saved workflows", (_, options) => listWorkflowsCommand(options), workflows));
  add(
    "show <session>",
    "show a workflow, or preview one that is not saved",
    ({ args }, options) => showWorkflow(args[0]!, options),
    workflows,
  ).option("--projects-path <dir>", "read Claude Code's transcripts from this folder");
  withFilter(
    add(
      "similar <words...>",
      "find workflows that are like a task",
      ({ args }, options) => similarCommand(args, options),
      workflows,
    ),
  ).option("-n, --limit <count>", "how many results", "5");
  add(
    "remove <session>",
    "take a workflow out of the library",
    ({ args }, options) => forgetWorkflow(args[0]!, options),
    workflows,
  );
}
