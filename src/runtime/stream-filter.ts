/** Takes the secrets out of a command's output as it comes. The resident server and the filter's own process both use it. */
import { catalogue } from "../../policies/index.js";
import { projectFolder } from "../agents/claude-code/environment.js";
import { Config } from "../engine/config/config.js";
import { allSecrets } from "../services/secrets/detect.js";
import { createMasker, type Masker, UNMASKABLE } from "../services/secrets/masker.js";
import type { Detector } from "../services/secrets/match.js";
import { exactValues } from "../services/secrets/occurrences.js";
import { plainText } from "../services/secrets/plain-view.js";
import { createTagger } from "../services/secrets/replace.js";
import { isDistinctive } from "../services/secrets/values.js";
import type { World } from "../services/world.js";
import { once } from "../system/data.js";
import { bestEffort } from "../system/store.js";

/** Lines are gathered for this long, since what gives a secret away may come after it. */
export const PATIENCE_MS = 100;
/** A word that has not ended may be half a secret, so it waits this long for its rest. */
const WORD_PATIENCE_MS = 5000;
const LONGEST_HELD = 256 << 10;
const LONGEST_WORD = 4096;
/** So much of what has been written is read again with the next part, for a label or a key's first line. */
const CONTEXT = 16 << 10;
const MOST_REMEMBERED = 200;

/** A value that one part of the output gave away is also replaced in the later parts. `earlier` is what came before a part. */
function maskerWithMemory(world: World, earlier: () => string): Masker {
  const { secretsOrigin } = new Config(world, catalogue, projectFolder(world.env) ?? world.cwd);
  const seen = new Map<string, string>();
  const detectors = [exactValues(seen), allSecrets(world, secretsOrigin, world.cwd)];
  const detect: Detector = (text) => {
    const context = plainText(earlier());
    return detectors
      .flatMap((find) => find(context + text))
      .filter(({ end }) => end > context.length)
      .map(({ start, end, kind }) => ({ start: Math.max(0, start - context.length), end: end - context.length, kind }));
  };
  return createMasker(detect, {
    tag: createTagger(world),
    onReplace({ kind, value }) {
      if (seen.size < MOST_REMEMBERED && isDistinctive(value)) seen.set(value, kind);
    },
  });
}

/** Bytes stand as Latin-1, so that all but the secrets pass unchanged. */
export class StreamFilter {
  private written = "";
  private held = "";
  private timer: NodeJS.Timeout | undefined;
  private wordTimer: NodeJS.Timeout | undefined;
  private readonly masker = once(() => maskerWithMemory(this.world, () => this.written));

  constructor(
    private readonly world: World,
    private readonly write: (bytes: Buffer) => void,
  ) {}

  push(chunk: Buffer): void {
    this.held += chunk.toString("latin1");
    if (this.held.length > LONGEST_HELD) this.flushWords();
    clearTimeout(this.wordTimer);
    this.wordTimer = setTimeout(() => this.flush(), WORD_PATIENCE_MS);
    this.timer ??= setTimeout(() => this.flushWords(), PATIENCE_MS);
  }

  /** Writes all that is held, or its first `length` characters. */
  flush(length = this.held.length): void {
    const text = this.held.slice(0, length);
    this.held = this.held.slice(length);
    clearTimeout(this.timer);
    this.timer = undefined;
    if (this.held === "") clearTimeout(this.wordTimer);
    if (text) this.write(Buffer.from(bestEffort(() => this.masker().mask(text)) ?? `${UNMASKABLE}\n`, "latin1"));
    this.written = (this.written + text).slice(-CONTEXT);
  }

  /** Writes all but the last word. */
  private flushWords(): void {
    const end = this.held.slice(-LONGEST_WORD);
    let start = end.length;
    while (start > 0 && !/[\s,;]/.test(end.charAt(start - 1))) start--;
    this.flush(this.held.length - end.length + start);
  }
}
