import { findTranscripts } from "../../src/history/replay/replay.js";
import { tokenFormats } from "../../src/services/secrets/formats.js";
import { findLabelledSecrets } from "../../src/services/secrets/labelled.js";
import { itemsOfLine } from "../../src/services/transcripts/items.js";
import { realWorld } from "../../src/services/world.js";
import { unique } from "../../src/system/data.js";
import { readLines } from "../../src/system/lines.js";
import { oneLine } from "../../src/system/text.js";
import { missedKeys } from "../support/random-keys.js";
import { print } from "./measure.js";

export function randomKeys(): void {
  const missed = missedKeys(100_000);
  print(
    `\n100,000 random keys in each of ${tokenFormats().length} formats: ${missed.length} let through ${missed.slice(0, 12).join(" ")}`,
  );
  if (missed.length > 0) process.exitCode = 1;
}

/** With `TRANSCRIPTS` set to a folder: each real tool output that the detector by label changes. */
export function realOutputs(): void {
  const outputs = new Set<string>();
  for (const path of process.env.TRANSCRIPTS ? findTranscripts(realWorld({}), [process.env.TRANSCRIPTS]) : [])
    for (const line of readLines(path))
      for (const item of itemsOfLine(line) ?? [])
        if (item.kind === "result" && /key|token/i.test(item.text)) outputs.add(item.text.replace(/^ *\d+[→\t]/gm, ""));
  const changed = [...outputs].flatMap((text) =>
    findLabelledSecrets(text)
      .slice(0, 1)
      .map(({ start, end }) => oneLine(text.slice(Math.max(0, start - 50), end + 10)).slice(0, 160)),
  );
  print(`\n${changed.length} of ${outputs.size} real outputs that mention a key or token are changed`);
  for (const line of unique(changed)) print(`  ${line}`);
}
