/**
 * Calls that were stopped, and the user's leave for one of them. `allow/stops/<id>.json` is a stop, and `allow/passes/<digest>`
 * lets the call with that digest through once. protect-policy keeps the agent out of both.
 */

import { renameSync, rmSync } from "node:fs";
import { type Command, SHELL_TOOLS } from "../effects/model.js";
import type { World } from "../services/world.js";
import { asRecord, asString, entryOf, tryJson } from "../system/data.js";
import { readIfPresent } from "../system/files.js";
import { lazy } from "../system/lazy.js";
import { basename, join } from "../system/paths.js";
import { bestEffort, DAY_MS, removeOlderThan, writeAtomic } from "../system/store.js";
import { clip } from "../system/text.js";
import { isBeforeCall } from "./api/events.js";
import { Config } from "./config/config.js";
import { ScopeEditor } from "./config/switches.js";
import { subjectOf } from "./context/event.js";
import { Scene } from "./context/scene.js";
import type { Verdict } from "./verdict.js";

export interface Stop {
  version: 1;
  id: string;
  time: string;
  session?: string;
  cwd: string;
  tool: string;
  /** Masked. */
  summary: string;
  reason: string;
  digest: string;
}

export const PASS_MINUTES = 10;

export const stopsFolder = ({ dataDir }: World): string => `${dataDir}/allow/stops`;
const passesFolder = ({ dataDir }: World): string => `${dataDir}/allow/passes`;

/** The same for the same call in the same folder. A retry may word its description anew. */
function digestOf({ event, cwd }: Scene): string {
  // The files of one patch are judged one by one, and allowed together.
  const { whole_input: whole } = event.payload;
  const fields = Object.entries(whole ? { whole } : (event.toolInput ?? {})).filter(
    ([key]) => !SHELL_TOOLS.includes(event.toolName ?? "") || (key !== "description" && key !== "timeout"),
  );
  return lazy
    .crypto()
    .createHash("sha256")
    .update(JSON.stringify([cwd, whole ? "" : event.toolName, fields.sort(([a], [b]) => (a < b ? -1 : 1))]))
    .digest("hex")
    .slice(0, 32);
}

/** Returns the stop's id. An attempt to give itself leave is no call that the user could want to allow. */
export function recordStop(scene: Scene, { findings }: Verdict): string | undefined {
  const { world, event, cwd } = scene;
  if (scene.analysis().commands.some(givesLeave)) return undefined;
  const id = world.now().toString(36).padStart(9, "0") + lazy.crypto().randomBytes(2).toString("hex");
  const reason = findings
    .flatMap((finding) =>
      /^(?:deny|ask|halt)$/.test(finding.decision) && !finding.observed ? `${finding.policy}: ${finding.reason}` : [],
    )
    .join("\n");
  const text = SHELL_TOOLS.includes(event.toolName ?? "") ? subjectOf(event) : JSON.stringify(event.toolInput);
  const stop: Stop = {
    version: 1,
    id,
    time: new Date(world.now()).toISOString(),
    session: event.sessionId,
    cwd,
    tool: event.toolName ?? "",
    summary: scene.summarize(text, 4000),
    reason,
    digest: digestOf(scene),
  };
  writeAtomic(`${stopsFolder(world)}/${id}.json`, JSON.stringify(stop));
  return id;
}

/** `policy allow`, however the program is reached. */
export function givesLeave({ program, args }: Command): boolean {
  const at = [program, ...args.map(basename)].findIndex((name) =>
    /^(?:policy(?:\.cjs)?|hook(?:-policy)?)(?:@.*)?$/.test(name),
  );
  const words = args.slice(at).filter((arg, index, all) => !arg.startsWith("-") && all[index - 1] !== "--cwd");
  return (
    at >= 0 &&
    (at === 0 || /^(?:node|(?:ba|z|da)?sh)$/.test(program)) &&
    words[0] === "allow" &&
    !args.includes("--help")
  );
}

export function readStop(world: World, id: string): Stop | undefined {
  const path = join(stopsFolder(world), `${id}.json`);
  const stop = asRecord(tryJson(/^\w+$/.test(id) ? readIfPresent(world.files, path) : undefined));
  return stop.version === 1 && /^\w+$/.test(String(stop.digest)) ? (stop as unknown as Stop) : undefined;
}

/** Of one conversation, or of any. */
export function latestStop(world: World, session?: string): Stop | undefined {
  for (const name of world.files.list(stopsFolder(world)).reverse()) {
    const stop = readStop(world, name.replace(/\.json$/, ""));
    if (stop && (!session || (stop.session ?? session) === session)) return stop;
  }
  return undefined;
}

export const grantOnce = (world: World, { digest }: Stop): void => writeAtomic(join(passesFolder(world), digest), "");

/** Returns the config's path. */
export const grantAlways = (config: Config, { digest, tool, summary, cwd }: Stop): string =>
  new ScopeEditor(config, "global").set(["allowedCalls", digest], `${tool} ${clip(summary, 300)} (in ${cwd})`).save();

/** Whether the user has allowed this very call. Unless this is a dry run, a single pass is used up. */
export function takePass(scene: Scene, config: Config): boolean {
  const { world, event } = scene;
  const lasting = config.setting("allowedCalls");
  const isAsking = event.type === "PermissionRequest" || (isBeforeCall(event.type) && Number(event.payload.part) > 0);
  if (
    !(isBeforeCall(event.type) || isAsking) ||
    Object.keys(lasting).length + world.files.list(passesFolder(world)).length === 0
  )
    return false;
  const digest = digestOf(scene);
  if (entryOf(lasting, digest) !== undefined) return true;
  const path = join(passesFolder(world), digest);
  const isFresh = (file: string): boolean =>
    world.now() - (world.files.info(file)?.modifiedMs ?? 0) < PASS_MINUTES * 60_000;
  if (world.dryRun) return isFresh(path);
  // The same call comes by again for the client's own question, for a patch's next file, and under a second install.
  const call = asString(event.payload.tool_use_id) ?? "";
  const used = `${path}.used`;
  if (!isAsking && isFresh(path) && bestEffort(() => (renameSync(path, used), writeAtomic(used, call), true)))
    return true;
  if (!isFresh(used)) return false;
  if (isAsking || (call !== "" && world.files.read(used) === call)) return true;
  return (rmSync(used, { force: true }), false);
}

export function sweepPasses(world: World): void {
  removeOlderThan(stopsFolder(world), world.now() - 7 * DAY_MS);
  removeOlderThan(passesFolder(world), world.now() - PASS_MINUTES * 60_000);
}
