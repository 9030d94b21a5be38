import { planRestore, type Restoration, restore } from "../../services/snapshots/restore.js";
import {
  KEPT_DAYS,
  objectPath,
  readSnapshot,
  savedWork,
  type Snapshot,
  snapshotsOf,
} from "../../services/snapshots/store.js";
import { UserError } from "../../system/data.js";
import { basename, dirname, isWithin, join, relativeTo } from "../../system/paths.js";
import { oneLine, plural, suggest } from "../../system/text.js";
import type { World } from "../../services/world.js";
import { ago, askToGoOn, color, plain, say, sayDone, sayJson } from "./terminal.js";
import { type CommonOptions, openSetup, pathOf } from "./workspace.js";

export interface UndoOptions extends CommonOptions {
  list?: boolean;
  diff?: boolean;
  yes?: boolean;
}

const MOST_LISTED = 40;

const summaryOf = (snapshot: Snapshot): object => {
  const { id, time, project, command } = snapshot;
  return { id, time, project, command, files: savedWork(snapshot).map(({ path }) => relativeTo(project, path)) };
};

const headline = (snapshot: Snapshot, world: World): string =>
  `${color.bold(snapshot.id)}  ${ago(snapshot.time, world.now())}, ${plural(savedWork(snapshot).length, "file")}, before: ${plain(oneLine(snapshot.command))}`;

function choose(world: World, project: string, id: string | undefined, paths: readonly string[]): Snapshot {
  const exact = id === undefined ? undefined : readSnapshot(world, id);
  if (exact) return exact;
  const ids: string[] = [];
  for (const snapshot of snapshotsOf(world, project)) {
    const hasPaths =
      paths.length === 0 || snapshot.files.some((file) => paths.some((path) => isWithin(file.path, path)));
    if (id === undefined ? hasPaths : snapshot.id.startsWith(id)) return snapshot;
    ids.push(snapshot.id);
  }
  if (id !== undefined)
    throw new UserError(
      `There is no snapshot "${id}".${suggest(id, ids)} \`policy undo --list\` shows them; paths go after --.`,
    );
  if (ids.length > 0) throw new UserError("No snapshot holds those paths. `policy undo --list` shows what there is.");
  throw new UserError(
    `There is no snapshot for ${project}. One is taken before a command destroys uncommitted work, and kept for ${KEPT_DAYS} days.`,
  );
}

/** From the file as it is now to the file as it was saved. */
function diffOf({ file }: Restoration, name: string, world: World): string {
  if (file.type !== "file")
    return file.type === "folder"
      ? ""
      : `${name}: ${file.type === "link" ? `a link to ${file.target}` : "as git has it"}\n`;
  const current = world.files.info(file.path)?.kind === "file" ? file.path : "/dev/null";
  const { stdout, outcome } = world.exec(
    "git",
    [
      "diff",
      "--no-index",
      "--no-color",
      "--no-ext-diff",
      "--no-textconv",
      "--",
      current,
      objectPath(world, file.object),
    ],
    { cwd: "/", env: world.env },
  );
  if (outcome === "missing") throw new UserError("--diff needs git.");
  const hunks = /^@@[^]*/m.exec(stdout)?.[0] ?? (stdout.includes("Binary files") ? "Binary files differ\n" : "");
  return `--- ${name} (now)\n+++ ${name} (snapshot)\n${hunks}`;
}

function sayPlan(plan: readonly Restoration[], snapshot: Snapshot, world: World, { diff }: UndoOptions): void {
  const files = plan.filter(({ file }) => file.type !== "folder");
  const nameOf = ({ file }: Restoration): string => relativeTo(snapshot.project, file.path);
  say(headline(snapshot, world));
  if (diff) {
    const lines = plain(files.map((entry) => diffOf(entry, nameOf(entry), world)).join("")).split("\n");
    return lines.forEach((line) =>
      say(line.startsWith("+") ? color.green(line) : line.startsWith("-") ? color.red(line) : line),
    );
  }
  for (const entry of files.slice(0, MOST_LISTED))
    say(
      `  ${entry.does === "create" ? color.green("create   ") : color.yellow("overwrite")} ${plain(nameOf(entry)).replaceAll("\n", "\\n")}`,
    );
  if (files.length > MOST_LISTED) say(`  and ${files.length - MOST_LISTED} more`);
}

export async function undo(id: string | undefined, typedPaths: string[], options: UndoOptions): Promise<number> {
  const { world, config } = openSetup(options);
  const { project } = config.roots;
  if (options.list) {
    const snapshots = [...snapshotsOf(world, project)];
    if (options.json) sayJson(snapshots.map(summaryOf));
    else
      say(
        ...(snapshots.length > 0
          ? snapshots.map((snapshot) => headline(snapshot, world))
          : [`No snapshots for ${plain(project)}.`]),
      );
    return 0;
  }
  const paths = typedPaths
    .map((path) => pathOf(path, options))
    .map((path) => join(world.files.real(dirname(path)), basename(path)));
  const snapshot = choose(world, project, id, paths);
  const missing = paths.find((path) => !snapshot.files.some((file) => isWithin(file.path, path)));
  if (missing) throw new UserError(`Snapshot ${snapshot.id} does not hold ${missing}. Nothing was changed.`);
  const plan = planRestore(world, snapshot, paths);
  const changes = plan.map(({ file, does }) => ({ path: relativeTo(snapshot.project, file.path), does }));
  if (!options.json) sayPlan(plan, snapshot, world, options);
  if (plan.length === 0 || ((options.diff || options.json) && !options.yes)) {
    if (options.json) sayJson({ ...summaryOf(snapshot), changes, restored: false });
    else if (plan.length === 0) say("Nothing to restore: these files are as they were saved.");
    return 0;
  }
  if (!options.yes && !(await askToGoOn("Restore these?"))) return (say("Nothing was changed."), 0);

  const { saved, lost } = restore(world, snapshot, plan);
  if (options.json) sayJson({ ...summaryOf(snapshot), changes, restored: true, overwrittenSavedAs: saved });
  else
    sayDone(
      `Restored ${plural(plan.filter(({ file }) => file.type !== "folder").length - lost.length, "file")}.${saved ? ` What they replaced is saved too: policy undo ${saved}` : ""}`,
    );
  if (lost.length > 0)
    throw new UserError(`Git no longer has these unchanged files, so they were not restored: ${lost.join(", ")}`);
  return 0;
}
