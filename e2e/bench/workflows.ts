/** Similar search: whether it finds the right workflow, and how it grows. */

import { Setup } from "../../src/engine/setup.js";
import { Archive } from "../../src/history/sessions/archive.js";
import type { TraceEntry } from "../../src/history/sessions/model.js";
import { SessionTrace } from "../../src/history/sessions/trace.js";
import { NO_NOTES } from "../../src/history/workflows/compose.js";
import { contextOf, snapshotOf } from "../../src/history/workflows/generate.js";
import { findWorkflows } from "../../src/history/workflows/library.js";
import type { Workflow } from "../../src/history/workflows/record.js";
import { writeWorkflow } from "../../src/history/workflows/store.js";
import { timelineOf } from "../../src/history/workflows/timeline.js";
import { realWorld, type World } from "../../src/services/world.js";
import { groupBy } from "../../src/system/data.js";
import { clip } from "../../src/system/text.js";
import { Machine, type Ran } from "../support/machine.js";
import { saveWithSubagent } from "../support/transcripts.js";
import { compare, print, printRow } from "./measure.js";

const LEAST_WORDS = 8;

const worldOf = (machine: Machine): World => realWorld(machine.env);

function workflowOf(trace: SessionTrace, world: World, without?: TraceEntry): Workflow {
  const { id, title, project } = trace.record;
  const timeline = timelineOf(
    trace.entries.filter((entry) => entry !== without),
    project,
    world,
  );
  const snapshot = snapshotOf(timeline, NO_NOTES, title, clip);
  return {
    version: 1,
    sessionId: id,
    title,
    project,
    savedAt: "",
    ...NO_NOTES,
    snapshot,
    context: contextOf(title, snapshot, timeline, clip),
    edited: [],
  };
}

/** The query is each conversation's first later prompt of eight words or more. */
function findRate(create: () => Machine, traces: readonly SessionTrace[]): void {
  const cases = traces.map((trace) => ({
    trace,
    query: trace.entries
      .filter(({ kind, source }) => kind === "prompt" && source === "session")
      .slice(1)
      .find(({ text }) => text.split(/\s+/).length >= LEAST_WORDS),
  }));
  print(`\nA later prompt finds its workflow in the first five, among ${traces.length}`);
  for (const isHeldOut of [false, true]) {
    const world = worldOf(create());
    for (const { trace, query } of cases) writeWorkflow(world, workflowOf(trace, world, isHeldOut ? query : undefined));
    const found = cases.flatMap(({ trace, query }) =>
      query ? findWorkflows(world, query.text, 5).some(({ sessionId }) => sessionId === trace.id) : [],
    );
    printRow(
      isHeldOut ? "with that prompt left out of the record" : "saved as usual",
      `${found.filter(Boolean).length} of ${found.length}`,
    );
  }
}

export function workflowSearch(create: () => Machine): void {
  const source = create();
  saveWithSubagent(source, "one");
  const archive = new Archive(new Setup(worldOf(source), [], "/"), { projectsPath: process.env.TRANSCRIPTS });
  const traces = [...groupBy(archive.files(), ({ session }) => session)].map(([id, files]) => archive.trace(id, files));
  if (traces.length > 1) findRate(create, traces);
  const samples = traces.map((trace) => workflowOf(trace, archive.world));
  compare(
    "policy workflows similar",
    [100, 10_000].map((count) => {
      const machine = create();
      for (let number = 0; number < count; number++)
        machine.write(`~/.policy/workflows/s${number}.json`, {
          ...samples[number % samples.length],
          sessionId: `s${number}`,
        });
      const run = (): Ran => machine.cli(["workflows", "similar", "fix the failing checkout test after a rebase"]);
      return { name: `among ${count} records`, run, expect: "Score", target: count > 100 ? 2 : undefined };
    }),
    9,
  );
}
