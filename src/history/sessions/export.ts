import { mapTexts } from "../../services/secrets/replace.js";
import { entryOfText } from "../../services/transcripts/items.js";
import { readLines } from "../../system/lines.js";
import { SessionTrace } from "./trace.js";

/** A session's lines as they are stored, its subagents' after its own. */
export function* exportSession({ files, masker }: SessionTrace, { raw }: { raw: boolean }): Generator<string> {
  for (const { path } of files) {
    for (const line of readLines(path)) {
      const entry = raw ? undefined : entryOfText(line);
      const masked =
        entry && mapTexts(entry, (text) => (text.length < 2000 ? masker.strictly(text) : masker.gently(text)));
      if (line.trim())
        yield `${raw || (entry && masked === entry) ? line : entry ? JSON.stringify(masked) : masker.strictly(line)}\n`;
    }
  }
}
