import { ScopeEditor } from "../../engine/config/switches.js";
import { findAuthor, NO_AUTHOR } from "../../history/drafts/author.js";
import { type Approval, Habits } from "../../history/drafts/habits.js";
import { suggestExceptions, suggestRules } from "../../history/drafts/suggest.js";
import { asArray, groupBy, unique } from "../../system/data.js";
import { plural } from "../../system/format.js";
import { clip, oneLine } from "../../system/text.js";
import { type DraftOptions, isWanted, NOT_SAVED, offerDraft, withReplay } from "./drafts.js";
import { openArchive, scopeIn } from "./history.js";
import { color, isInteractive, plain, progressBar, say, sayDone, sayJson } from "./terminal.js";
import { openSetup } from "./workspace.js";

function readHabits(options: DraftOptions): Habits {
  const archive = openArchive(options);
  const { project = "", since = 0, until = Infinity } = scopeIn(options);
  const files = archive.files().filter(({ modifiedMs }) => modifiedMs >= since);
  const progress = progressBar(
    "Reading",
    files.reduce((sum, { size }) => sum + size, 0),
  );
  const habits = new Habits(archive.world);
  for (const [id, own] of groupBy(files, ({ session }) => session)) {
    const trace = archive.trace(id, own);
    if ((trace.project ?? "").includes(project) && (trace.entries[0]?.time ?? 0) <= until) habits.add(trace);
    progress.advance(own.reduce((sum, { size }) => sum + size, 0));
  }
  progress.clear();
  return habits;
}

/** An exception loosens the guard, so `--yes` does not cover it. */
async function offerException(approval: Approval, options: DraftOptions): Promise<void> {
  const { policy, pattern, approved } = approval;
  say(
    "",
    color.bold(
      plain(`${policy} asked about \`${pattern}\` ${plural(approved.length, "time")}, and you approved each:`),
    ),
  );
  for (const call of unique(approved).slice(0, 8)) say(`  ${plain(clip(oneLine(call), 140))}`);
  if (!(await isWanted(`Let \`${plain(pattern)}\` pass from now on?`, { json: options.json })))
    return say(plain(`To let it pass, add "${pattern}" to allowPatterns of ${policy}.`));
  const editor = new ScopeEditor(openSetup(options).config, "global");
  sayDone(
    `Added it in ${editor.setParam(policy, "allowPatterns", [...asArray(editor.paramsOf(policy).allowPatterns), pattern]).save()}`,
  );
}

export async function suggestCommand(options: DraftOptions): Promise<number> {
  const setup = openSetup(options);
  const habits = readHabits(options);
  const author = findAuthor(setup, options.useClaude === true);
  const drafts = await withReplay(await suggestRules(habits, setup, author), options);
  const exceptions = suggestExceptions(habits, setup);
  const unreadCorrections = author ? 0 : habits.corrections.length;
  const rules = [];
  for (const draft of drafts) if (!draft.fault) rules.push(await offerDraft(draft, options));
  if (options.json) return (sayJson({ rules, exceptions, unreadCorrections }), 0);
  for (const approval of exceptions) await offerException(approval, options);
  say(
    rules.length + exceptions.length === 0 ? "Nothing to propose: no call was refused or approved often enough." : "",
    rules.length > 0 && !isInteractive() && !options.yes && NOT_SAVED,
    unreadCorrections > 0 && `${plural(unreadCorrections, "correction")} could become rules too. ${NO_AUTHOR}`,
  );
  return 0;
}
