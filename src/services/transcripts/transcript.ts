import { once } from "../../system/data.js";
import type { Files } from "../../system/file-view.js";
import { itemsOfLine, type TranscriptItem } from "./items.js";

/** The conversation so far: the last 16 MB of it. Empty when there is no transcript. */
export interface Transcript {
  /** As it is stored, one JSON entry a line. */
  text(): string;
  items(): TranscriptItem[];
}

const MOST_BYTES = 16 << 20;

export function openTranscript(files: Files, path: string | undefined): Transcript {
  const text = once(() => (path && files.tail(path, MOST_BYTES)) || "");
  return {
    text,
    items: once(() =>
      text()
        .split("\n")
        .flatMap((line) => (line && itemsOfLine(line)) || []),
    ),
  };
}
