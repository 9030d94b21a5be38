/** `policy allow --list` and `--forget`: the habits that the user approved, and the calls that they allowed for good. */
import { ScopeEditor } from "../../engine/config/switches.js";
import { forgetHabit, type KeptHabit, listHabits, mainTreeOf } from "../../engine/habits.js";
import type { Setup } from "../../engine/setup.js";
import { UserError } from "../../system/data.js";
import { ago, color, plain, say, sayDone, sayJson } from "./terminal.js";
import { type CommonOptions, openSetup } from "./workspace.js";

interface Remembered {
  habits: KeptHabit[];
  calls: { id: string; summary: string }[];
}

const SHOWN_ID = 8;

const rememberedIn = ({ world, config }: Setup): Remembered => ({
  habits: listHabits(world).sort((a, b) => a.project.localeCompare(b.project) || a.name.localeCompare(b.name)),
  calls: Object.entries(config.setting("allowedCalls")).map(([id, summary]) => ({ id, summary })),
});

export function listRemembered(options: CommonOptions): number {
  const setup = openSetup(options);
  const { habits, calls } = rememberedIn(setup);
  if (options.json) {
    sayJson({ habits, calls });
    return 0;
  }
  const row = (id: string, text: string): string => `  ${color.dim(plain(id.slice(0, SHOWN_ID)))}  ${plain(text)}`;
  if (habits.length > 0) say(color.bold("Approved once, and not asked about again"));
  for (const { id, name, project, time } of habits)
    say(row(id, `${name} in ${project}, ${ago(time, setup.world.now())}`));
  if (calls.length > 0) say(color.bold("Allowed with --always"));
  for (const { id, summary } of calls) say(row(id, summary));
  say(
    habits.length + calls.length > 0 ? color.dim("To drop one: policy allow --forget <id>") : "Nothing is remembered.",
  );
  return 0;
}

/** `which` is the start of an id, or a word of a habit of this project, such as a branch. Without it, all of this project's habits go. */
export function forgetRemembered(which: string | undefined, options: CommonOptions): number {
  const setup = openSetup(options);
  const { world, config } = setup;
  const project = mainTreeOf(world, config.roots.project);
  const hasId = ({ id }: { id: string }): boolean => which !== undefined && which.length >= 4 && id.startsWith(which);
  const all = rememberedIn(setup);
  const habits = all.habits.filter(
    (habit) => hasId(habit) || (habit.project === project && (!which || ` ${habit.name} `.includes(` ${which} `))),
  );
  const calls = all.calls.filter(hasId);
  if (which && habits.length + calls.length === 0)
    throw new UserError(`Nothing is remembered as "${which}" here. \`policy allow --list\` shows what is.`);
  for (const habit of habits) forgetHabit(world, habit);
  for (const { id } of calls) new ScopeEditor(config, "global").set(["allowedCalls", id], undefined).save();

  const names = [...habits.map((habit) => `${habit.name} in ${habit.project}`), ...calls.map(({ summary }) => summary)];
  if (options.json) sayJson({ forgotten: { habits, calls } });
  else if (names.length === 0) say(`Nothing is remembered for ${plain(project)}.`);
  else for (const name of names) sayDone(`Forgot: ${plain(name)}`);
  return 0;
}
