import { readdirSync } from "node:fs";
import { catalogue } from "../../policies/index.js";
import { detectorOf, type SanitizerName } from "../../policies/support/detectors.js";
import { eventOf } from "../../src/engine/context/event.js";
import { Setup } from "../../src/engine/setup.js";
import { findTranscripts } from "../../src/history/replay/replay.js";
import { entriesAfter, newCursor } from "../../src/history/sessions/files.js";
import { tokenFormats } from "../../src/services/secrets/formats.js";
import { createMasker } from "../../src/services/secrets/masker.js";
import type { Match } from "../../src/services/secrets/match.js";
import { replaceMatches } from "../../src/services/secrets/replace.js";
import { itemsOfEntry } from "../../src/services/transcripts/items.js";
import { realWorld } from "../../src/services/world.js";
import type { Json } from "../../src/system/data.js";
import { readLines } from "../../src/system/lines.js";
import { oneLine } from "../../src/system/text.js";
import { madeUpWorld, PROJECT } from "../../src/testing/world.js";
import { missedKeys } from "../support/random-keys.js";
import { print } from "./measure.js";

export function randomKeys(): void {
  const missed = missedKeys(100_000);
  print(
    `\n100,000 random keys in each of ${tokenFormats().length} formats: ${missed.length} let through ${missed.slice(0, 12).join(" ")}`,
  );
  if (missed.length > 0) process.exitCode = 1;
}

interface Output {
  tool: string;
  input: Json;
  text: string;
}

const SUCH_A_WORD = /token|secret|passw|api.?key|credential/i;

function* outputsIn(folder: string): Generator<Output> {
  for (const path of findTranscripts(realWorld({}), [folder])) {
    const calls = new Map<string, Pick<Output, "tool" | "input">>();
    const [first = ""] = readLines(path);
    const agent = first.includes('"session_meta"') ? "codex" : "claude";
    for (const entry of entriesAfter({ path, agent }, newCursor())) {
      for (const item of itemsOfEntry(entry)) {
        if (item.kind === "call") calls.set(item.id, item);
        const call = item.kind === "result" && calls.get(item.id);
        // A hook gets a file's lines without their numbers.
        if (call) yield { ...call, text: call.tool === "Read" ? item.text.replace(/^ *\d+[→\t]/gm, "") : item.text };
      }
    }
  }
}

function* filesIn(folder: string): Generator<Output> {
  for (const name of readdirSync(folder, { recursive: true, encoding: "utf8" })) {
    const text = realWorld({}).files.read(`${folder}/${name}`);
    if (text && !text.includes("\0")) yield { tool: "Read", input: { file_path: `${PROJECT}/${name}` }, text };
  }
}

/** What the default sanitizers find in a call's output. */
function secretsIn({ tool, input, text }: Output, setup: Setup): Match[] {
  const ctx = setup.sceneOf(eventOf({ tool_name: tool, tool_input: input }, "PostToolUse")).contextFor("bench", {});
  const all = Object.entries(ctx.sanitizers).map(([name, params]) => detectorOf(name as SanitizerName, params, ctx));
  return createMasker((part) => all.flatMap((find) => find(part))).find(text);
}

/** Real text may hold real secrets, so only a value's shape is shown. */
const shapeOf = (value: string): string =>
  value.slice(0, 48).replace(/[A-Z]/g, "A").replace(/[a-z]/g, "a").replace(/\d/g, "9");

function report(title: string, outputs: Iterable<Output>): void {
  const setup = new Setup(madeUpWorld({}), catalogue, PROJECT);
  const seen = new Set<string>();
  const changes = new Map<string, number>();
  let [withWord, changed] = [0, 0];
  for (const output of outputs) {
    if (seen.has(output.text)) continue;
    seen.add(output.text);
    if (SUCH_A_WORD.test(output.text)) withWord++;
    const found = secretsIn(output, setup);
    if (found.length > 0) changed++;
    const shown = replaceMatches(output.text, found, (kind, value) => `«${kind} ${shapeOf(value)}»`);
    for (const change of new Set(found.length > 0 ? shown.match(/.{0,60}«.{1,100}?».{0,20}/g) : []))
      changes.set(oneLine(change), (changes.get(oneLine(change)) ?? 0) + 1);
  }
  print(`\n${title}: ${changed} of ${seen.size} are changed, and ${withWord} have a word like "token"`);
  for (const [change, count] of changes) print(`  ${count} × ${change}`);
}

/** Lists each change to the outputs in the folder `TRANSCRIPTS` and to the files in the folder `SOURCES`, to be judged by a reader. */
export function realOutputs(): void {
  const { TRANSCRIPTS, SOURCES } = process.env;
  if (TRANSCRIPTS) report("Tool outputs", outputsIn(TRANSCRIPTS));
  if (SOURCES) report("Files", filesIn(SOURCES));
}
