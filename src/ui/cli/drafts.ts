/** Shows drafts with what they would have done, and saves those that get a yes. */

import { readFileSync } from "node:fs";
import { checkProjectFile } from "../../engine/config/boundary.js";
import { projectConfigRoot } from "../../engine/config/switches.js";
import { Setup } from "../../engine/setup.js";
import { draftWith, findAuthor, NO_AUTHOR } from "../../history/drafts/author.js";
import { type Draft, draftOf, replayDrafts } from "../../history/drafts/draft.js";
import { UserError } from "../../system/data.js";
import { decode } from "../../system/encoding.js";
import { plural } from "../../system/format.js";
import { join } from "../../system/paths.js";
import { writeInPlace } from "../../system/store.js";
import { type HistoryOptions, projectsPathOf } from "./history.js";
import { askToGoOn, color, isInteractive, paint, plain, progressBar, say, sayDone, sayJson } from "./terminal.js";
import { oneOf, openSetup, pathOf, transcriptsAt } from "./workspace.js";

export interface DraftOptions extends HistoryOptions {
  scope?: string;
  yes?: boolean;
  useClaude?: boolean;
}

/** Writes a file of the user's own, in the project's `.policy` or in home's. */
export function writeOwnFile(
  { config, world }: Setup,
  options: { scope?: string },
  name: string,
  text: string,
): { path: string; inProject: boolean } {
  const scope = oneOf("--scope", options.scope ?? (config.roots.project === world.home ? "user" : "project"), [
    "project",
    "user",
  ]);
  const path = join(scope === "project" ? join(projectConfigRoot(config), ".policy") : world.dataDir, name);
  if (scope === "project") checkProjectFile(config, path);
  if (world.files.info(path)) throw new UserError(`${path} exists already. Nothing was changed.`);
  writeInPlace(path, text, scope === "project" ? 0o644 : 0o600);
  return { path, inProject: scope === "project" };
}

export async function withReplay(drafts: readonly Draft[], options: DraftOptions): Promise<Draft[]> {
  const setup = openSetup(options, { dryRun: true });
  const folder = projectsPathOf(options);
  const transcripts = transcriptsAt(setup.world, folder ? [folder] : []);
  const progress = progressBar(
    "Replaying",
    transcripts.reduce((sum, path) => sum + (setup.world.files.info(path)?.size ?? 0), 0),
  );
  return replayDrafts(drafts, setup, transcripts, progress.advance).finally(progress.clear);
}

function sayDraft({ text, basis, replay }: Draft): void {
  const count = Object.values(replay?.verdicts ?? {}).reduce((sum, own) => sum + own, 0);
  say("", basis !== "" && color.bold(plain(basis)), color.dim(plain(text.trimEnd()).replace(/^/gm, "  ")), "");
  say(
    `Its examples hold. In your history of ${plural(replay?.toolCalls ?? 0, "tool call")}, it would have fired ${plural(count, "time")}${count > 0 ? ":" : "."}`,
  );
  for (const { verdict, summary } of replay?.examples ?? []) say(`  ${paint(verdict, 9)} ${plain(summary)}`);
}

/** `--yes`, or the user's answer. With nobody to ask, it is no. */
export const isWanted = async (question: string, { yes, json }: DraftOptions): Promise<boolean> =>
  yes === true || (!json && isInteractive() && (await askToGoOn(question)));

export const NOT_SAVED = "Nothing was saved. To save, run this in a terminal, or add --yes.";

/** `path` is where it was saved, if it was. */
export async function offerDraft(draft: Draft, options: DraftOptions): Promise<Draft & { path: string | null }> {
  if (!options.json) sayDraft(draft);
  if (!(await isWanted(`Save ${draft.name}?`, options))) return { ...draft, path: null };
  const { path } = writeOwnFile(openSetup(options), options, `rules/${draft.name}.md`, draft.text);
  if (!options.json) sayDone(`Wrote ${path}. It applies from the next call.`);
  return { ...draft, path };
}

async function firstDraft(
  name: string | undefined,
  options: DraftOptions & { from?: string; draft?: string },
): Promise<Draft | undefined> {
  const setup = openSetup(options);
  if (options.draft !== undefined) {
    const text =
      options.draft === "-" ? decode(readFileSync(0)) : setup.world.files.read(pathOf(options.draft, options));
    if (text === undefined) throw new UserError(`--draft: ${options.draft} cannot be read.`, 2);
    return draftOf(text, "", setup);
  }
  if (!options.from?.trim()) throw new UserError('--from needs a sentence, such as "never run terraform apply".', 2);
  const author = findAuthor(setup, options.useClaude === true);
  if (!author) throw new UserError(NO_AUTHOR);
  return draftWith(author, `The user's wish: ${options.from}${name ? `\nName the rule ${name}.` : ""}`, "", setup);
}

/** `policy new --from` and `--draft`. */
export async function newFromWords(
  name: string | undefined,
  options: DraftOptions & { from?: string; draft?: string },
): Promise<number> {
  const first = await firstDraft(name, options);
  const [draft] = await withReplay(first ? [first] : [], options);
  if (!draft || draft.fault)
    throw new UserError(`The draft is refused: ${draft?.fault ?? "the model found no rule in it"}. Nothing was saved.`);
  const offered = await offerDraft(draft, options);
  if (options.json) sayJson(offered);
  else if (!offered.path) say(isInteractive() ? "Nothing was saved." : NOT_SAVED);
  return 0;
}
