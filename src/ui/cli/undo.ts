import {
  latestCall,
  newestDiffering,
  planRestore,
  type Restoration,
  snapshotsHolding,
} from "../../services/snapshots/plan.js";
import { restore } from "../../services/snapshots/restore.js";
import {
  KEPT_DAYS,
  readSnapshot,
  savedWork,
  type Snapshot,
  snapshotIds,
  snapshotsOf,
} from "../../services/snapshots/store.js";
import type { World } from "../../services/world.js";
import { unique, UserError } from "../../system/data.js";
import { plural } from "../../system/format.js";
import { basename, dirname, isWithin, join, relativeTo } from "../../system/paths.js";
import { listSome, oneLine, suggest } from "../../system/text.js";
import { diffOf } from "../reports/snapshot-diff.js";
import { ago, askToGoOn, color, plain, say, sayDone, sayJson, sayWarning } from "./terminal.js";
import { type CommonOptions, countOf, openSetup, pathOf } from "./workspace.js";

export interface UndoOptions extends CommonOptions {
  list?: boolean;
  diff?: boolean;
  yes?: boolean;
  turn?: string | true;
  clean?: boolean;
}

const MOST_LISTED = 40;
const DOES = { create: color.green, overwrite: color.yellow, remove: color.red, stage: color.blue };

const summaryOf = (snapshot: Snapshot): object => {
  const { id, time, project, command, kind } = snapshot;
  return { id, time, project, command, kind, files: savedWork(snapshot).map(({ path }) => relativeTo(project, path)) };
};

const headline = (snapshot: Snapshot, world: World): string =>
  `${color.bold(snapshot.id)} ${ago(snapshot.time, world.now())}, ${plural(savedWork(snapshot).length, "file")}, ${{ turn: "before the turn: ", version: "", call: "before: ", undo: "before: " }[snapshot.kind]}${plain(oneLine(snapshot.command))}`;

function nthTurn(world: World, project: string, count: number): Snapshot {
  let seen = 0;
  for (const turn of snapshotsOf(world, project, ["turn"])) if (++seen === count) return turn;
  throw new UserError(
    `${project} has ${plural(seen, "checkpoint")}. One is taken as each turn begins, and kept for ${KEPT_DAYS} days.`,
  );
}

function named(world: World, project: string, id: string): Snapshot {
  const ids = snapshotIds(world);
  const snapshot = readSnapshot(world, id) ?? [...snapshotsOf(world, project)].find((other) => other.id.startsWith(id));
  if (snapshot) return snapshot;
  throw new UserError(
    `There is no snapshot "${id}".${suggest(id, ids, 2)} \`policy undo --list\` shows them; paths go after --.`,
  );
}

function choose(
  world: World,
  project: string,
  id: string | undefined,
  paths: readonly string[],
  { turn, clean }: UndoOptions,
): { snapshot: Snapshot; plan: Restoration[] } {
  if (turn && id) throw new UserError("Give --turn or a snapshot's id, not both. Paths go after --.", 2);
  if (!turn && !id && paths.length > 0 && !clean) {
    const found = paths.flatMap((path) => newestDiffering(world, path) ?? []);
    const [held] = found.length > 0 ? found.map(({ snapshot }) => snapshot) : snapshotsHolding(world, paths[0]!);
    const unheld = paths.find(
      (path) =>
        !world.files.info(path) && !found.some(({ plan }) => plan.some(({ file }) => isWithin(file.path, path))),
    );
    if (!held || unheld)
      throw new UserError(`No snapshot holds ${unheld ?? paths[0]}. \`policy undo --list\` shows what there is.`);
    return { snapshot: held, plan: found.flatMap(({ plan }) => plan) };
  }
  const [fallback] = snapshotsOf(world, project, ["turn"]);
  const snapshot = id
    ? named(world, project, id)
    : turn
      ? nthTurn(world, project, turn === true ? 1 : countOf("--turn", turn))
      : (latestCall(world, project) ?? fallback);
  if (!snapshot)
    throw new UserError(
      `There is no snapshot for ${project} of a call that ran. One is taken before a command destroys uncommitted work, and kept for ${KEPT_DAYS} days.`,
    );
  if (clean && (snapshot.kind !== "turn" || !(turn || id))) throw new UserError("--clean goes with --turn.", 2);
  const missing =
    snapshot.kind !== "turn" && paths.find((path) => !snapshot.files.some((file) => isWithin(file.path, path)));
  if (missing) throw new UserError(`Snapshot ${snapshot.id} does not hold ${missing}. Nothing was changed.`);
  return { snapshot, plan: planRestore(world, snapshot, paths, { clean }) };
}

/** The snapshots in which a path's content differs from that in the next newer one. */
function versionsOf(world: World, path: string): Snapshot[] {
  let newer = "";
  return [...snapshotsHolding(world, path)].flatMap((snapshot) => {
    const files = savedWork(snapshot).filter((file) => isWithin(file.path, path));
    if (files.length === 0 || JSON.stringify(files) === newer) return [];
    newer = JSON.stringify(files);
    return [{ ...snapshot, files }];
  });
}

function sayPlan(plan: readonly Restoration[], snapshot: Snapshot, world: World, { diff }: UndoOptions): void {
  const files = plan.filter(({ file }) => file.type !== "folder");
  const nameOf = ({ file }: Restoration): string =>
    plain(relativeTo(snapshot.project, file.path)).replaceAll("\n", "\\n");
  say(headline(snapshot, world));
  if (diff) {
    for (const line of plain(files.map(({ file }) => diffOf(world, snapshot, file)).join("")).split("\n"))
      say(line.startsWith("+") ? color.green(line) : line.startsWith("-") ? color.red(line) : line);
  } else {
    for (const entry of files.slice(0, MOST_LISTED))
      say(`  ${DOES[entry.does](entry.does.padEnd(9))} ${nameOf(entry)}`);
    if (files.length > MOST_LISTED) say(`  and ${files.length - MOST_LISTED} more`);
  }
  const edited = files.filter(({ editedSince }) => editedSince).map(nameOf);
  if (edited.length > 0)
    sayWarning(`These were edited since, and are saved before they are replaced: ${listSome(edited, MOST_LISTED)}`);
  const head = snapshot.tree?.head;
  if (head && world.git(snapshot.project)?.query("rev-parse", "HEAD") !== head)
    sayWarning(`HEAD was at ${head.slice(0, 10)} then. Undo restores files, and moves no branch.`);
}

export async function undo(id: string | undefined, typedPaths: string[], options: UndoOptions): Promise<number> {
  const { world, config } = openSetup(options);
  const { project } = config.roots;
  const paths = typedPaths
    .map((path) => pathOf(path, options))
    .map((path) => join(world.files.real(dirname(path)), basename(path)));
  if (options.list) {
    const snapshots =
      paths.length > 0
        ? paths.flatMap((path) => versionsOf(world, path))
        : [...snapshotsOf(world, project, options.turn ? ["turn"] : ["call", "turn", "undo"])];
    if (options.json) sayJson(snapshots.map(summaryOf));
    else
      say(
        ...(snapshots.length > 0
          ? snapshots.map((snapshot) => headline(snapshot, world))
          : [`No snapshots for ${plain(paths[0] ?? project)}.`]),
      );
    return 0;
  }

  const { snapshot, plan } = choose(world, project, id, paths, options);
  const changes = plan.map(({ file, ...rest }) => ({ path: relativeTo(snapshot.project, file.path), ...rest }));
  if (!options.json) sayPlan(plan, snapshot, world, options);
  if (plan.length === 0 || ((options.diff || options.json) && !options.yes)) {
    if (options.json) sayJson({ ...summaryOf(snapshot), changes, restored: false });
    else if (plan.length === 0)
      say(
        "Nothing to restore: these files are as they were saved.",
        options.turn === true && "For the turn before: policy undo --turn 2",
      );
    return 0;
  }
  if (!options.yes && !(await askToGoOn("Restore these?"))) return (say("Nothing was changed."), 0);

  const { saved, lost } = restore(world, snapshot, plan);
  const replaces = plan.some(({ does }) => does !== "create");
  if (options.json)
    sayJson({
      ...summaryOf(snapshot),
      changes,
      restored: true,
      undoneBy: saved,
      overwrittenSavedAs: replaces ? saved : undefined,
    });
  else
    sayDone(
      `Restored ${plural(unique(plan.flatMap(({ file }) => (file.type === "folder" ? [] : file.path))).length - lost.length, "file")}. To take that back: policy undo ${saved}`,
    );
  if (lost.length > 0) throw new UserError(`Git could not give these back or stage them: ${lost.join(", ")}`);
  return 0;
}
