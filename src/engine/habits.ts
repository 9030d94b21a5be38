/** Asks that the user has approved once for a project. Each is a file in `allow/habits`, which protect-policy keeps the agent out of. */
import { rmSync } from "node:fs";
import type { World } from "../services/world.js";
import { asRecord, tryJson } from "../system/data.js";
import { readIfPresent } from "../system/files.js";
import { basename, dirname } from "../system/paths.js";
import { writeAtomic } from "../system/store.js";
import { fingerprint } from "../system/text.js";
import type { Finding } from "./api/policy.js";
import type { Scene } from "./context/scene.js";

export interface Habit {
  project: string;
  policy: string;
  /** Such as "push to main". */
  name: string;
}

export interface KeptHabit extends Habit {
  version: 1;
  id: string;
  time: string;
}

export interface Habits {
  has(habit: Habit): boolean;
  add(habit: Habit): void;
}

const keyOf = ({ project, policy, name }: Habit): string => JSON.stringify([project, policy, name]);
const idOf = (habit: Habit): string => fingerprint(keyOf(habit));
const folderOf = ({ dataDir }: World): string => `${dataDir}/allow/habits`;
const pathOf = (world: World, id: string): string => `${folderOf(world)}/${id}.json`;

/** A repository's worktrees are one project. */
export function mainTreeOf(world: World, root: string): string {
  const shared = world.git(root)?.commonDir;
  return shared && basename(shared) === ".git" ? dirname(shared) : root;
}

/** What an approval of these findings would be remembered as. */
export const habitsIn = ({ world, place }: Scene, findings: readonly Finding[]): Habit[] =>
  findings.flatMap(({ policy, decision, habit, observed }) =>
    habit && decision === "ask" && !observed
      ? { project: mainTreeOf(world, place.projectRoot), policy, name: habit }
      : [],
  );

function readHabit(world: World, id: string): KeptHabit | undefined {
  const habit = asRecord(tryJson(readIfPresent(world.files, pathOf(world, id))));
  const isWhole =
    habit.version === 1 &&
    [habit.project, habit.policy, habit.name, habit.time].every((value) => typeof value === "string");
  return isWhole ? { ...(habit as unknown as KeptHabit), id } : undefined;
}

export const listHabits = (world: World): KeptHabit[] =>
  world.files.list(folderOf(world)).flatMap((name) => readHabit(world, name.replace(/\.json$/, "")) ?? []);

export const forgetHabit = (world: World, { id }: KeptHabit): void => rmSync(pathOf(world, id), { force: true });

export const diskHabits = (world: World): Habits => ({
  has(habit) {
    const kept = readHabit(world, idOf(habit));
    return kept !== undefined && keyOf(kept) === keyOf(habit);
  },
  add: (habit) =>
    writeAtomic(
      pathOf(world, idOf(habit)),
      JSON.stringify({ version: 1, ...habit, time: new Date(world.now()).toISOString() }),
    ),
});

export function memoryHabits(): Habits {
  const keys = new Set<string>();
  return { has: (habit) => keys.has(keyOf(habit)), add: (habit) => void keys.add(keyOf(habit)) };
}
