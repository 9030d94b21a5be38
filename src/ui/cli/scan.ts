import { scanTranscript } from "../../history/scan.js";
import { ProjectMaskers } from "../../history/sessions/masking.js";
import { messageOf } from "../../system/data.js";
import { plural } from "../../system/format.js";
import { color, plain, progressBar, say, sayJson, sayWarning } from "./terminal.js";
import { type CommonOptions, openSetup, pathOf, transcriptsAt } from "./workspace.js";

export function scan(typed: string[], options: CommonOptions): number {
  const setup = openSetup(options, { dryRun: true });
  const { world } = setup;
  const transcripts = transcriptsAt(
    world,
    typed.map((path) => pathOf(path, options)),
  );
  const progress = progressBar(
    "Scanning",
    transcripts.reduce((sum, path) => sum + (world.files.info(path)?.size ?? 0), 0),
  );
  const maskers = new ProjectMaskers(setup);
  const problems: string[] = [];
  const findings = transcripts.flatMap((path) => {
    try {
      return scanTranscript(path, maskers, progress.advance);
    } catch (error) {
      return (problems.push(`${path} could not be read: ${messageOf(error)}`), []);
    }
  });
  progress.clear();
  if (options.json) sayJson({ transcripts: transcripts.length, findings, problems });
  else {
    for (const { kind, masked, where, time, transcript, line } of findings)
      say(
        `${color.bold(plain(kind))} ${plain(masked)} in ${where}${time ? `, ${plain(time.slice(0, 16).replace("T", " "))}` : ""}`,
        color.dim(plain(`  ${transcript}:${line}`)),
      );
    problems.forEach(sayWarning);
    say(
      `${plural(findings.length, "secret")} in ${plural(transcripts.length, "transcript")}.${findings.length > 0 ? " The model may have seen them: rotate those that are real." : ""}`,
    );
  }
  return findings.length + problems.length > 0 ? 1 : 0;
}
