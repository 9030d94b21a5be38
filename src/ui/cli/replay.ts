import { projectsFolder } from "../../agents/claude-code/locations.js";
import { withRunner } from "../../engine/user-code/runner.js";
import { replay } from "../../history/replay/replay.js";
import type { ReplayReport } from "../../history/replay/report.js";
import { plural } from "../../system/format.js";
import { color, paint, plain, progressBar, say, sayJson, sayWarning } from "./terminal.js";
import { type CommonOptions, openSetup, pathOf, policyNames, transcriptsAt } from "./workspace.js";

const WORDS: Record<string, string> = {
  deny: "stopped",
  halt: "halted",
  ask: "asked about",
  instruct: "warned about",
  replace: "replaced",
  approve: "approved",
  observe: "observed",
  allow: "passed",
  lifted: "passed as asked for or approved before",
};

const tallyOf = (verdicts: Record<string, number>): string[] =>
  Object.entries(verdicts).map(([verdict, count]) => `${count} ${WORDS[verdict] ?? verdict}`);

function sayReport({ transcripts, toolCalls, malformedLines, verdicts, policies, problems }: ReplayReport): void {
  say(
    `${plural(toolCalls, "tool call")} in ${plural(transcripts, "transcript")}${toolCalls > 0 ? `: ${tallyOf(verdicts).join(", ")}` : ""}.`,
  );
  for (const { name, verdicts: own, undecided, lifted, examples } of policies) {
    const counts = tallyOf({ ...own, ...(lifted > 0 && { lifted }), ...(undecided > 0 && { undecided }) });
    say("", `${color.bold(plain(name))}: ${counts.join(", ")}`);
    for (const { verdict, summary } of examples) say(`  ${paint(verdict, 9)} ${plain(summary)}`);
  }
  if (policies.length === 0) say("No policy would have said anything.");
  if (policies.some(({ undecided }) => undecided > 0))
    say(
      "",
      color.dim(
        "Undecided: the verdict depends on the state of the git tree at the time, which a transcript does not record.",
      ),
    );
  if (malformedLines > 0) say(color.dim(`Skipped ${plural(malformedLines, "malformed line")}.`));
  problems.forEach(sayWarning);
}

export async function replayCommand(typed: string[], options: CommonOptions & { policy?: string[] }): Promise<number> {
  const current = openSetup(options, { dryRun: true });
  const { world } = current;
  // `--policy a b path` takes the path as a name too.
  const isPath = (word: string): boolean =>
    /[\\/]|\.jsonl$/.test(word) && world.files.info(pathOf(word, options)) !== undefined;
  const only =
    options.policy &&
    (await policyNames(
      options.policy.filter((word) => !isPath(word)),
      current,
    ));
  const paths = [...typed, ...(options.policy?.filter(isPath) ?? [])].map((path) => pathOf(path, options));
  const transcripts = transcriptsAt(world, paths);
  if (transcripts.length === 0 && !options.json)
    return (
      say(
        `Found no transcripts in ${plain(paths.join(", ") || projectsFolder(world))}. Claude Code writes one for each conversation.`,
      ),
      0
    );

  const progress = progressBar(
    "Replaying",
    transcripts.reduce((sum, path) => sum + (world.files.info(path)?.size ?? 0), 0),
  );
  const setup = only ? openSetup(options, { dryRun: true, only }) : current;
  const report = await withRunner(world, (runner) => replay(setup, runner, transcripts, progress.advance));
  progress.clear();
  (options.json ? sayJson : sayReport)(report);
  return 0;
}
