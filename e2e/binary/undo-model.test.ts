import fc from "fast-check";
import { expect, test } from "vitest";
import { timeOfId } from "../../src/services/snapshots/store.js";
import { UserError } from "../../src/system/data.js";
import { bash, call } from "../support/payloads.js";
import { useMachine } from "../support/testing.js";
import { ModelProject } from "../support/undo-model.js";

const SESSIONS = ["first", "second"];
const COMMITTED = ["a.md", "src/b.ts", "src/c.ts"];
const UNSAVED = ["src/b.ts", "notes.md", "local.ini"];

const path = fc.constantFrom(...COMMITTED, "notes.md", "local.ini", "new.md", "docs/new.md");
const session = fc.constantFrom(...SESSIONS);
const sometimes = fc.constantFrom(false, false, false, true);
const weighted = (weight, fields) => ({ weight, arbitrary: fc.record(fields, { noNullPrototype: true }) });
const is = (...kinds) => fc.constantFrom(...kinds);

/** `TEXT` stands for a text that no other step writes. */
const script = fc.oneof(
  { weight: 4, arbitrary: path.map((name) => `mkdir -p src docs; echo TEXT > ${name}`) },
  { weight: 6, arbitrary: path.map((name) => `mkdir -p src docs; echo TEXT >> ${name}`) },
  { weight: 2, arbitrary: path.map((name) => `rm -f ${name}`) },
  { weight: 1, arbitrary: fc.tuple(path, path).map(([from, to]) => `mkdir -p src docs; mv ${from} ${to}`) },
  { weight: 1, arbitrary: path.map((name) => `git checkout -- ${name}`) },
  {
    weight: 4,
    arbitrary: is(
      "git add -A",
      "git add -A; git commit -m more",
      "git stash -u",
      "git stash pop || git reset",
      "git reset --hard",
      "git switch main",
      "git switch feature",
      "rm -r src",
    ),
  },
);

const step = fc.oneof(
  weighted(4, { does: is("prompt", "stop"), session }),
  weighted(12, { does: is("run"), session, script, isReadable: sometimes, goesOn: sometimes }),
  weighted(5, { does: is("write"), session, path }),
  weighted(5, { does: is("hand"), script }),
  weighted(1, { does: is("expire", "damage", "damage"), how: is("remove", "cut", "spoil"), pick: fc.nat(500) }),
  weighted(3, {
    does: is("undo"),
    session,
    count: is(1, 1, 1, 2),
    all: sometimes,
    clean: fc.boolean(),
    isKept: fc.boolean(),
  }),
  weighted(1, { does: is("undo path", "undo latest"), path, isKept: fc.boolean() }),
);

/** How often each claim was put to the test. */
const seen = { restored: 0, spared: 0, kept: 0, refused: 0 };

/** The latest line that somebody else added and that has been there since, if the hooks had a chance to see it. */
function lineOfOthers(project, since, own) {
  const at = since.findLastIndex(({ by }) => by !== own);
  const [theirs, next] = [since[at], since[at + 1]];
  const line = theirs?.text?.match(/\w+ \d+\n$/)?.[0];
  if (!line || !next || line.startsWith(own) || !since.slice(at).every(({ text }) => text?.includes(line))) return;
  const isSeenAtPrompt = project.turns.some(({ time }) => time > theirs.time && time < next.time);
  const isSeenAfterCall = theirs.by !== "person" && !next.isShared;
  return next.isByFileTool || (!project.isHarmed && (isSeenAtPrompt || isSeenAfterCall)) ? line : undefined;
}

/** Nobody else's change is reverted, and with a sound store the conversation's own all are. */
function checkOwners(project, { session: own, all, clean }, id, { changes, before, after }) {
  const turn = project.turns.findLast(({ session: other, time }) => other === own && time <= timeOfId(id));
  const hasSwitched = project.machine.sh("git reflog").split("checkout:").length > 2;
  for (const name of Object.keys({ ...turn.tree, ...before, ...after })) {
    const since = changes.filter((change) => change.path === name && change.time > turn.time);
    const isOwnText = since.some(({ by, text }) => by === own && text === before[name]);
    if (!all && before[name] !== undefined && !isOwnText) {
      expect(after[name], `${name} is not the conversation's`).toBe(before[name]);
      if (since.length > 0) seen.spared++;
    }
    const line = !all && lineOfOthers(project, since, own);
    if (line) {
      expect(after[name], `${name} keeps another's line`).toContain(line);
      seen.kept++;
    }
    const isAllOwn = since.every(({ by, isShared }) => by === own && !isShared) && !hasSwitched;
    if (!project.isHarmed && (all || isAllOwn) && (clean || name in turn.tree)) {
      expect(after[name], `${name} goes back`).toBe(turn.tree[name]);
      if (after[name] !== before[name]) seen.restored++;
    }
  }
}

function undo(project, options, choose) {
  const state = () => [project.tree(), project.machine.sh("git ls-files --stage")];
  const carryOut = (pick) =>
    project.act("person", () => {
      const command = project.undo();
      const undoing = pick(command);
      return { id: undoing.snapshot.id, ...command.carryOut(undoing) };
    });
  const [before, changes] = [state(), [...project.changes]];
  let outcome;
  try {
    outcome = carryOut(choose);
  } catch (error) {
    if (!(error instanceof UserError)) throw error;
    expect(state()).toEqual(before);
    seen.refused++;
    return;
  }
  const after = state();
  if (options.session) checkOwners(project, options, outcome.id, { changes, before: before[0], after: after[0] });

  // All that was there can be had back.
  const back = outcome.saved && carryOut((command) => command.ofId(outcome.saved, {}));
  expect(state()).toEqual(before);
  if (back?.saved && options.isKept) carryOut((command) => command.ofId(back.saved, {}));
}

async function take(project, options, number) {
  const { machine } = project;
  const { does, session: by = "person", path: name, pick, count, all, clean } = options;
  const text = `${by} ${number}`;
  const line = options.script?.replace("TEXT", text);
  const runLine = () => machine.run("/bin/sh", ["-c", line]);
  async function makeCall(payload, work) {
    if (await project.begin(by, payload)) project.act(by, work);
    if (!options.goesOn) await project.end(by);
  }
  const steps = {
    prompt: () => project.prompt(by),
    stop: () => project.stop(by),
    run: () => makeCall(bash(options.isReadable ? line : "./job"), runLine),
    write: () => {
      const content = `${project.tree()[name] ?? ""}${text}\n`;
      return makeCall(call("Write", { file_path: machine.path(name), content }), () => machine.write(name, content));
    },
    hand: () => project.act(by, runLine),
    expire: () => project.expire(pick),
    damage: () => project.damage(pick, options.how),
    undo: () => undo(project, options, (command) => command.ofNthTurn(count, by, { all, clean })),
    "undo path": () => undo(project, options, (command) => command.ofPaths([machine.path(name)])),
    "undo latest": () => undo(project, options, (command) => command.ofLatest()),
  };
  // What a person does while a command runs counts as that command's, so the person waits.
  if (does === "hand" || does.startsWith("undo")) for (const one of SESSIONS) await project.end(one);
  await steps[does]();
}

test("whatever came before, an undo loses nothing and reverts nobody else's change", async () => {
  await fc.assert(
    fc.asyncProperty(fc.array(step, { minLength: 4, maxLength: 24, size: "max" }), async (steps) => {
      const machine = useMachine();
      for (const name of COMMITTED) machine.write(name, `committed ${name}\n`);
      machine.sh("echo local.ini >> .git/info/exclude; git add -A; git commit -qm more");
      for (const name of UNSAVED) machine.write(name, `unsaved ${name}\n`);
      const project = new ModelProject(machine);
      for (const one of SESSIONS) await project.prompt(one);
      const last = SESSIONS.map((one) => ({ does: "undo", session: one, count: 1, clean: true }));
      for (const [number, options] of [...steps, ...last].entries()) await take(project, options, number);
      machine.dispose();
    }),
    {
      seed: Number(process.env.SEED ?? 23),
      numRuns: Number(process.env.RUNS ?? 25),
      endOnFailure: !process.env.SHRINK,
    },
  );
  expect(Math.min(...Object.values(seen))).toBeGreaterThan(0);
});
