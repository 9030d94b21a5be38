/** The workflow records on disk. They are the user's data, and nothing expires them. */

import { rmSync } from "node:fs";
import { safeName } from "../../services/state.js";
import type { World } from "../../services/world.js";
import { asArray, asRecord, asString, UserError } from "../../system/data.js";
import { parseJson } from "../../system/jsonc.js";
import { basename, join } from "../../system/paths.js";
import { writeAtomic } from "../../system/store.js";
import type { Workflow, WorkflowSnapshot } from "./record.js";

export const workflowsFolder = ({ dataDir }: World): string => `${dataDir}/workflows`;

export const workflowFiles = (world: World): string[] =>
  world.files.list(workflowsFolder(world)).filter((name) => name.endsWith(".json"));

const pathOfWorkflow = (world: World, sessionId: string): string =>
  `${workflowsFolder(world)}/${safeName(sessionId)}.json`;

const textsOf = (value: unknown): string[] => asArray(value).flatMap((item) => asString(item) ?? []);

/** Any value as a snapshot, since people edit them. */
export function toSnapshot(value: unknown): WorkflowSnapshot {
  const given = asRecord(value);
  const text = (key: string): string => asString(given[key]) ?? "";
  return {
    objective: text("objective"),
    originalRequest: text("originalRequest"),
    laterRequests: textsOf(given.laterRequests),
    outcome: text("outcome"),
    approach: text("approach"),
    reuseWhen: text("reuseWhen"),
    watchItems: textsOf(given.watchItems),
    keyDecisions: textsOf(given.keyDecisions),
    nextSteps: textsOf(given.nextSteps),
    keyFiles: textsOf(given.keyFiles),
    modifiedFiles: textsOf(given.modifiedFiles),
    checks: asArray(given.checks)
      .map(asRecord)
      .map(({ command, passed }) => ({ command: asString(command) ?? "", passed: passed === true })),
  };
}

/** Throws with the cause for a file that is no record. */
export function readWorkflowFile(world: World, name: string): Workflow {
  const path = join(workflowsFolder(world), name);
  const parsed = parseJson(world.files.read(path, 16 << 20) ?? "");
  if (parsed.error !== undefined) throw new UserError(`${path}:${parsed.position}: ${parsed.error}.`);
  const stored = asRecord(parsed.value);
  if (stored.version !== 1 || typeof stored.sessionId !== "string")
    throw new UserError(
      `${path} is ${Number(stored.version) > 1 ? "from a later version of this package" : "no workflow record"}.`,
    );
  const texts = ["title", "project", "savedAt", "useCase", "outcome", "approach", "reuseWhen", "watchouts", "context"];
  return {
    ...stored,
    ...Object.fromEntries(texts.map((key) => [key, asString(stored[key]) ?? ""])),
    rating: stored.rating === "skip" ? "skip" : "good",
    tags: textsOf(stored.tags),
    edited: textsOf(stored.edited),
    snapshot: toSnapshot(stored.snapshot),
  } as Workflow;
}

export function readWorkflow(world: World, sessionId: string): Workflow | undefined {
  const path = pathOfWorkflow(world, sessionId);
  return world.files.info(path) && readWorkflowFile(world, basename(path));
}

/** The record of the session with this id, or with the one id that starts so. */
export function findWorkflow(world: World, id: string): Workflow | undefined {
  const names = workflowFiles(world).filter((name) => id !== "" && name.startsWith(id));
  return readWorkflow(world, id) ?? (names.length === 1 ? readWorkflowFile(world, names[0]!) : undefined);
}

export const writeWorkflow = (world: World, workflow: Workflow): void =>
  writeAtomic(pathOfWorkflow(world, workflow.sessionId), `${JSON.stringify(workflow, null, 2)}\n`, { durable: true });

export const removeWorkflow = (world: World, { sessionId }: Workflow): void => rmSync(pathOfWorkflow(world, sessionId));
