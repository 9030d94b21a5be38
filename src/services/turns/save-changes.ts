/** Saves what a turn's calls have changed. A call does not wait for this: it is done once the answer has gone out. */

import { closeSync, rmSync } from "node:fs";
import { codeOf, unique } from "../../system/data.js";
import { builtFile } from "../../system/package.js";
import { join } from "../../system/paths.js";
import { bestEffort, openCreating } from "../../system/store.js";
import { commitBytes, COMMITS_TIME_MS, MOST_FILES, unsavedFile } from "../snapshots/checkpoint.js";
import { claimAlone, claimsFolder, waitUntilFree } from "../snapshots/claims.js";
import { saveCommits } from "../snapshots/commits.js";
import { isCheckpoint, readSnapshot, type SavedFile } from "../snapshots/store.js";
import { surveyTree } from "../snapshots/survey.js";
import { type StoreWriter, withStore } from "../snapshots/writer.js";
import type { World } from "../world.js";
import { addEntry, type Sighting, type TurnRef } from "./journal.js";
import { Look, type Reader, type SurveyedTree } from "./look.js";
import { Timeline } from "./timeline.js";
import { readTurn, type Turn } from "./turn.js";

const HURRIED_MS = 3000;
const UNHURRIED_MS = 30_000;
/** By then, the process that was to look has died. */
const OVERDUE_MS = 2000;
const LARGE_FILE = 1 << 20;

const lookName = ({ place, id }: TurnRef): string => `look.${place}.${id}`;
const duePath = (world: World, { place, id }: TurnRef): string => join(claimsFolder(world), `due.${place}.${id}`);
const isDue = (world: World, ref: TurnRef): boolean => world.files.info(duePath(world, ref)) !== undefined;

/** Small files get `maxBytes` at each look. Large ones share as much over the whole turn, so that a database cannot fill the store. */
export function savingReader(store: StoreWriter, turn: Turn, deadline: number): Reader {
  const earlier = turn.all("seen").flatMap(({ sightings }) => sightings.filter(({ from }) => from === undefined));
  const sizes = earlier.map(({ version }) => (version.type === "file" && version.size > LARGE_FILE ? version.size : 0));
  const room = { small: turn.maxBytes, large: sizes.reduce((left, size) => left - size, turn.maxBytes) };
  let count = 0;
  return (path, info) => {
    const kind = info.size > LARGE_FILE ? "large" : "small";
    if (info.size > room[kind] || ++count > MOST_FILES || store.world.now() > deadline) return unsavedFile(path, info);
    room[kind] -= info.size;
    try {
      return store.saveFile(path) ?? unsavedFile(path, info);
    } catch (error) {
      if (!codeOf(error)) throw error;
      return unsavedFile(path, info);
    }
  };
}

/** The snapshot keeps the contents from expiring, and lets `policy undo <path>` find them. */
function recordChanges(store: StoreWriter, turn: Turn, sightings: readonly Sighting[]): void {
  const changes = sightings.filter(({ from, inIndex }) => from === undefined && !inIndex);
  const files = changes.flatMap(({ version }): SavedFile[] =>
    /^(?:file|link)$/.test(version.type) ? [version as SavedFile] : [],
  );
  const { project = "", session } = turn.opening ?? {};
  const command = `after ${turn.all("call").at(-1)?.what ?? "the turn"}`;
  if (changes.length > 0) store.record({ kind: "version", project, session, turn: turn.id, command, files });
}

function saveNewCommits(store: StoreWriter, ref: TurnRef, turn: Turn, tree: SurveyedTree, timeMs: number): void {
  const { world } = store;
  const { root, survey, checkpoint } = tree;
  const limits = { maxBytes: commitBytes(turn.maxBytes), deadline: world.now() + timeMs };
  const outcome = saveCommits(world, store.objects, { root, head: survey?.head }, limits);
  const last = turn.all("commits").findLast((entry) => entry.root === root)?.object ?? checkpoint?.commits;
  if (!("object" in outcome) || outcome.object === last) return;
  const { object } = outcome;
  store.record({
    kind: "version",
    project: root,
    session: turn.session,
    command: "commits",
    commits: object,
    files: [],
  });
  addEntry(world, ref, { is: "commits", time: world.now(), root, object });
}

/** Returns the trees whose commits take longer to save than the look may. */
function lookAtTurn(world: World, ref: TurnRef, hurried: boolean): SurveyedTree[] {
  const time = world.now();
  const limits = { hurried, deadline: time + (hurried ? HURRIED_MS : UNHURRIED_MS) };
  rmSync(duePath(world, ref), { force: true });
  const turn = readTurn(world, ref);
  if (!turn.opening) return [];
  return withStore(world, (store) => {
    const trees = turn.all("tree").map(({ root, checkpoint: id }): SurveyedTree => {
      const snapshot = id ? readSnapshot(world, id) : undefined;
      const checkpoint = isCheckpoint(snapshot) ? snapshot : undefined;
      return {
        root,
        checkpoint,
        survey: checkpoint && bestEffort(() => ({ time, ...surveyTree(world, root, limits) })),
      };
    });
    const timeline = new Timeline(world, turn, (id) => readSnapshot(world, id));
    const look = new Look(world, timeline, savingReader(store, turn, limits.deadline), turn.lastLook);
    look.atAll(trees);
    recordChanges(store, turn, look.sightings);
    const everywhere = trees.every(({ survey }) => survey) || undefined;
    addEntry(world, ref, { is: "seen", time, sightings: look.sightings, everywhere });
    const isSaved = (tree: SurveyedTree): boolean =>
      bestEffort(() => saveNewCommits(store, ref, turn, tree, COMMITS_TIME_MS) ?? true) === true;
    return trees.filter((tree) => !isSaved(tree));
  });
}

/** Undefined if another process is looking. */
function lookAlone(world: World, ref: TurnRef, hurried: boolean): SurveyedTree[] | undefined {
  const release = claimAlone(world, lookName(ref));
  try {
    return release && lookAtTurn(world, ref, hurried);
  } finally {
    release?.();
  }
}

/** The work that follows an answer. Calls that end meanwhile share one more look. */
export function saveChanges(world: World, ref: TurnRef): void {
  let slow: SurveyedTree[] | undefined = [];
  while (slow && isDue(world, ref)) slow = lookAlone(world, ref, false);
  const release = slow?.length ? claimAlone(world, `commits.${ref.place}`) : undefined;
  try {
    for (const tree of (release && slow) || [])
      withStore(world, (store) => saveNewCommits(store, ref, readTurn(world, ref), tree, UNHURRIED_MS));
  } finally {
    release?.();
  }
}

export function saveChangesLater(world: World, ref: TurnRef): void {
  closeSync(openCreating(duePath(world, ref), "a"));
  if (world.afterAnswer) world.afterAnswer(() => saveChanges(world, ref));
  else world.launch(process.execPath, [builtFile("saver.cjs"), world.dataDir, ref.place, ref.id]);
}

/** Looks now, after a look that is under way. With `ifDue`, only if a call has ended since. */
export function saveChangesNow(world: World, ref: TurnRef, { ifDue = false } = {}): void {
  const deadline = world.now() + HURRIED_MS;
  do waitUntilFree(world, lookName(ref), deadline);
  while ((!ifDue || isDue(world, ref)) && !lookAlone(world, ref, true) && world.now() < deadline);
}

/**
 * Before a call that may change anything: what another conversation has just changed is saved first, so that the two stay
 * apart. The turn's own last call is waited for only if nobody seems to be saving it.
 */
export function catchUp(world: World, own: TurnRef): void {
  const busy = world.files.list(claimsFolder(world)).flatMap((name) => {
    const [, place, id] = /^(?:due|look)\.(\w+)\.(\w+)/.exec(name) ?? [];
    return place === own.place && id ? id : [];
  });
  for (const id of unique(busy)) {
    const ref = { place: own.place, id };
    const age = world.now() - (world.files.info(duePath(world, ref))?.modifiedMs ?? Infinity);
    if (id !== own.id) saveChangesNow(world, ref, { ifDue: true });
    else if (age > OVERDUE_MS) lookAlone(world, ref, true);
  }
}
