import { findRoots } from "../../engine/config/locations.js";
import { databaseOf } from "../../services/snapshots/databases.js";
import { savedWork, type Snapshot, snapshotIds } from "../../services/snapshots/store.js";
import { workedFolderOf } from "../../services/turns/project-index.js";
import type { Plan } from "../../services/undo/plan.js";
import { SavedProject } from "../../services/undo/saved-project.js";
import { Undo, type Undoing } from "../../services/undo/undo.js";
import { realWorld, type World } from "../../services/world.js";
import { groupBy, unique, UserError } from "../../system/data.js";
import { plural } from "../../system/format.js";
import { basename, dirname, isWithin, join, portable, relativeTo, resolve } from "../../system/paths.js";
import { bestEffort } from "../../system/store.js";
import { listSome, suggest } from "../../system/text.js";
import { changedIn, summaryOfPlan, summaryOfSnapshot, withoutFolders } from "../reports/snapshot-summary.js";
import { askToGoOn, isInteractive, plain, say, sayDone, sayJson, sayWarning } from "./terminal.js";
import { changeLines, headline, sayPlan } from "./undo-output.js";
import { pickUndo } from "./undo-picker.js";
import { type CommonOptions, countOf, folderOf } from "./workspace.js";

export interface UndoOptions extends CommonOptions {
  list?: boolean;
  diff?: boolean;
  yes?: boolean;
  turn?: string | true;
  session?: string;
  clean?: boolean;
  all?: boolean;
}

/** What the words on the command line mean. */
interface Request {
  id?: string;
  paths: string[];
  /** The nth latest turn. */
  turn?: number;
  session?: string;
}

const LOOKS_LIKE_ID = /^0[a-z0-9]{5,12}$/;

/** The folder may be the very thing that was deleted. */
function folderFor(world: World, options: UndoOptions): string {
  const here = bestEffort(() => process.cwd()) ?? world.env.PWD ?? "/";
  const folder = world.files.real(resolve(portable(here), portable(options.cwd ?? ".", world.platform)));
  const wasSaved = (): boolean => new SavedProject(world, folder).headers().some(({ project }) => project === folder);
  return world.files.info(folder)?.kind === "folder" || wasSaved() ? folder : folderOf(options);
}

/** Outside git, only what is stored shows where a project begins. */
function projectAt(world: World, folder: string): SavedProject {
  const project = new SavedProject(world, findRoots(world, folder).project);
  const isOne = world.git(folder) || project.headers().some((header) => header.project === project.root);
  const above = isOne ? undefined : workedFolderOf(world, project.root);
  return above ? new SavedProject(world, above) : project;
}

function idNamed({ project, turns }: Undo, word: string): string | undefined {
  if (snapshotIds(project.world).includes(word)) return word;
  const own = project.headers().filter((header) => header.project === project.root);
  return [...turns.all(), ...own].find(({ id }) => id.startsWith(word))?.id;
}

/** The first word is a snapshot's id if there is one of that name and no such file. */
function requestOf(undo: Undo, folder: string, typed: string[], afterDashes: string[], options: UndoOptions): Request {
  const { world } = undo.project;
  const pathOf = (word: string): string => {
    const path = resolve(folder, portable(word, world.platform));
    return join(world.files.real(dirname(path)), basename(path));
  };
  // In `--turn src/app.ts`, the option has taken the path for its number.
  const given = typeof options.turn === "string" ? options.turn : undefined;
  const isPath =
    given !== undefined && !/^-?[\d.]+$/.test(given) && (/[./]/.test(given) || world.files.info(pathOf(given)));
  const count = given === undefined || isPath ? 1 : countOf("--turn", given);
  if (count === 0) throw new UserError("--turn counts from 1, the latest.", 2);
  const words = isPath ? [given, ...typed] : typed;

  const [first] = words;
  const mayBeId = first !== undefined && !world.files.info(pathOf(first));
  const id = mayBeId ? idNamed(undo, first) : undefined;
  if (mayBeId && !id && LOOKS_LIKE_ID.test(first))
    throw new UserError(
      `There is no snapshot "${first}".${suggest(first, snapshotIds(world), 2)} \`policy undo --list\` shows them.`,
    );
  const wantsTurn = options.turn !== undefined || options.session !== undefined;
  if (wantsTurn && id) throw new UserError("Give --turn or a snapshot's id, not both.", 2);
  const paths = [...words.slice(id ? 1 : 0), ...afterDashes].map(pathOf);
  const session = options.session === undefined ? undefined : undo.sessionNamed(options.session);
  return { id, paths, turn: wantsTurn ? count : undefined, session };
}

/** The snapshots in which a path's content differs from that in the next newer one. */
function versionsOf(project: SavedProject, path: string): Snapshot[] {
  let newer = "";
  return [...project.holding(path)].flatMap((snapshot) => {
    const files = savedWork(snapshot).filter((file) => isWithin(file.path, path));
    const content = JSON.stringify(files.map((file) => ({ ...file, stamp: undefined })));
    if (files.length === 0 || content === newer) return [];
    newer = content;
    return [{ ...snapshot, files }];
  });
}

const jsonOf = (snapshot: Snapshot): object => ({ ...summaryOfSnapshot(snapshot), project: snapshot.project });

function list(undo: Undo, { paths, session }: Request, options: UndoOptions): void {
  const { project } = undo;
  const all =
    paths.length > 0
      ? paths.flatMap((path) => versionsOf(project, path))
      : [...project.snapshots(options.turn ? ["turn"] : ["call", "turn", "undo"])];
  const rows = all
    .filter((snapshot) => session === undefined || snapshot.session === session)
    .map((snapshot) => ({ snapshot, changed: paths.length > 0 ? undefined : changedIn(undo, snapshot) }));
  if (options.json) sayJson(rows.map(({ snapshot, changed }) => ({ ...jsonOf(snapshot), changed })));
  else if (rows.length === 0) say(`No snapshots for ${plain(paths[0] ?? project.root)}.`);
  else say(...rows.map(({ snapshot, changed }) => headline(snapshot, project.world, changed)));
}

async function choose(undo: Undo, { id, paths, turn, session }: Request, options: UndoOptions): Promise<Undoing> {
  const { clean, all } = options;
  const scope = { paths, clean, all };
  if (turn) return undo.ofNthTurn(turn, session, scope);
  const mayPick = !id && paths.length === 0 && !options.yes && !options.json && isInteractive();
  const chosen = mayPick ? await pickUndo(undo) : id;
  const named = chosen === undefined ? undefined : undo.ofId(chosen, scope);
  const undoing = named ?? (paths.length > 0 ? undo.ofPaths(paths) : undo.ofLatest());
  const { snapshot } = undoing;
  if ((clean || all) && (snapshot.kind !== "turn" || !named))
    throw new UserError(`${clean ? "--clean" : "--all"} goes with --turn.`, 2);
  const holds = (path: string): boolean => snapshot.files.some((file) => isWithin(file.path, path));
  const missing = named && snapshot.kind !== "turn" && paths.find((path) => !holds(path));
  if (missing) throw new UserError(`Snapshot ${snapshot.id} does not hold ${missing}. Nothing was changed.`);
  return undoing;
}

/** An undo that is not whole ends with an error, after all that could be done. */
function assertWhole(plan: Plan, project: string, failed: readonly { path: string; cause: string }[] = []): void {
  const namesOf = (entries: readonly { path: string }[]): string =>
    listSome(
      entries.map(({ path }) => relativeTo(project, path)),
      20,
    );
  const unsaved = plan.left.filter((entry) => entry.why === "unsaved");
  const lines = [
    ...[...groupBy(failed, ({ cause }) => cause)].map(
      ([cause, own]) => `Left as it is, since ${cause}: ${namesOf(own)}`,
    ),
    ...(unsaved.length > 0 ? [`Not saved, so not restored: ${namesOf(unsaved)}`] : []),
    ...plan.problems,
  ];
  if (lines.length > 0) throw new UserError(lines.join("\n"));
}

function carryOut(undo: Undo, undoing: Undoing, { json }: UndoOptions): void {
  const { snapshot } = undoing;
  const { plan, saved, failed } = undo.carryOut(undoing);
  const files = withoutFolders(plan).changes.map(({ file }) => file.path);
  const count = unique(files).filter((path) => !failed.some((entry) => entry.path === databaseOf(path))).length;
  if (json) {
    const replaces = plan.changes.some(({ does }) => does !== "create");
    const outcome = { restored: true, undoneBy: saved, overwrittenSavedAs: replaces ? saved : undefined, failed };
    sayJson({ ...jsonOf(snapshot), ...summaryOfPlan(plan, snapshot.project), ...outcome });
  } else if (count > 0 || failed.length === 0) {
    const shown = new Set(undoing.plan.changes.map(({ file }) => file.path));
    const changes = plan.changes.filter(({ file }) => !shown.has(file.path));
    if (changes.length > 0) say(...changeLines({ ...plan, changes, repositories: [] }, snapshot.project));
    sayDone(`Restored ${plural(count, "file")}.${saved ? ` To take that back: policy undo ${saved}` : ""}`);
  }
  assertWhole(plan, snapshot.project, failed);
}

export async function undo(typed: string[], afterDashes: string[], options: UndoOptions): Promise<number> {
  const world = realWorld(process.env);
  const folder = folderFor(world, options);
  const undoer = new Undo(projectAt(world, folder));
  const request = requestOf(undoer, folder, typed, afterDashes, options);
  if (options.list) {
    list(undoer, request, options);
    return 0;
  }

  const undoing = await choose(undoer, request, options);
  const { snapshot, plan } = undoing;
  const isEmpty = plan.changes.length + plan.repositories.length === 0;
  const onlyShows = isEmpty || ((options.diff || options.json) && !options.yes);
  if (!options.json) {
    say(headline(snapshot, world, request.paths.length > 0 ? undefined : changedIn(undoer, snapshot)));
    sayPlan(undoing, world, options);
    // Otherwise they come at the end, as the error.
    if (!isEmpty && !options.yes) for (const problem of plan.problems) sayWarning(problem);
  } else if (onlyShows) {
    sayJson({ ...jsonOf(snapshot), ...summaryOfPlan(plan, snapshot.project), restored: false });
  }
  if (isEmpty && !options.json) {
    const isAsSaved = plan.left.length + plan.made.length === 0;
    say(`Nothing to restore${isAsSaved ? ": no saved version differs from what is there" : ""}.`);
    if (request.turn && undoer.nthTurn(request.turn + 1, request.session))
      say(`For the turn before: policy undo --turn ${request.turn + 1}`);
  }
  if (isEmpty) assertWhole(plan, snapshot.project);
  if (onlyShows) return 0;
  if (options.yes || (await askToGoOn("Restore these?"))) carryOut(undoer, undoing, options);
  else say("Nothing was changed.");
  if (request.paths.length > 0 && !request.id && !request.turn && !options.json) say("For other versions, add --list.");
  return 0;
}
