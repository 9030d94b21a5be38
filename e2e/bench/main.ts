/** `npm run bench -- [sections…]` */
import { cpus } from "node:os";
import { Machine } from "../support/machine.js";
import { coldStart } from "./cold-start.js";
import { growth } from "./growth.js";
import { activityLog, replay } from "./history.js";
import { print } from "./measure.js";
import { inClient, underLoad } from "./resident.js";
import { randomKeys, realOutputs } from "./secrets.js";
import { evalCache, sessionIndex } from "./sessions.js";
import { checkpoints, snapshots } from "./snapshots.js";
import { workflowSearch } from "./workflows.js";

const SECTIONS = {
  cold: coldStart,
  client: inClient,
  growth,
  snapshots,
  checkpoints,
  sessions: sessionIndex,
  evals: evalCache,
  workflows: workflowSearch,
  keys: randomKeys,
  outputs: realOutputs,
  log: activityLog,
  replay,
  load: underLoad,
};

const wanted = process.argv.slice(2);
const unknown = wanted.find((name) => !(name in SECTIONS));
if (unknown) {
  print(`There is no section "${unknown}". The sections are: ${Object.keys(SECTIONS).join(", ")}.`);
  process.exit(2);
}

print(`Node ${process.version}, ${process.platform} ${process.arch}, ${cpus().length} cores`);
for (const [name, section] of Object.entries(SECTIONS)) {
  const machines: Machine[] = [];
  const create = (): Machine => machines[machines.push(new Machine()) - 1]!;
  try {
    if (wanted.length === 0 || wanted.includes(name)) await section(create);
  } finally {
    for (const machine of machines) machine.dispose();
  }
}
