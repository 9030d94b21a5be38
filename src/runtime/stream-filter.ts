/** Takes the secrets out of a command's output as it comes. The resident server and the filter's own process both use it. */
import { catalogue } from "../../policies/index.js";
import { projectFolder } from "../agents/claude-code/environment.js";
import { Config } from "../engine/config/config.js";
import { allSecrets } from "../services/secrets/detect.js";
import { createMasker, type Masker, UNMASKABLE } from "../services/secrets/masker.js";
import { exactValues } from "../services/secrets/occurrences.js";
import { createTagger } from "../services/secrets/replace.js";
import { isDistinctive } from "../services/secrets/values.js";
import type { World } from "../services/world.js";
import { once } from "../system/data.js";
import { bestEffort } from "../system/store.js";

/** Lines are gathered for this long, since a label or a key's first line may come before the secret. */
export const PATIENCE_MS = 100;
const LONGEST_HELD = 256 << 10;
const MOST_REMEMBERED = 200;

/** A value that one part of the output gave away is also replaced in the later parts. */
function maskerWithMemory(world: World): Masker {
  const { secretsOrigin } = new Config(world, catalogue, projectFolder(world.env) ?? world.cwd);
  const seen = new Map<string, string>();
  const detectors = [exactValues(seen), allSecrets(world, secretsOrigin, world.cwd)];
  return createMasker((text) => detectors.flatMap((detect) => detect(text)), {
    tag: createTagger(world),
    onReplace({ kind, value }) {
      if (seen.size < MOST_REMEMBERED && isDistinctive(value)) seen.set(value, kind);
    },
  });
}

/** Bytes stand as Latin-1, so that all but the secrets pass unchanged. */
export class StreamFilter {
  private held = "";
  private timer: NodeJS.Timeout | undefined;
  private readonly masker = once(() => maskerWithMemory(this.world));

  constructor(
    private readonly world: World,
    private readonly write: (bytes: Buffer) => void,
  ) {}

  push(chunk: Buffer): void {
    this.held += chunk.toString("latin1");
    if (this.held.length > LONGEST_HELD) this.flushLines();
    this.timer ??= setTimeout(() => this.flushLines(), PATIENCE_MS);
  }

  /** Writes all that is held, or its first `length` characters. */
  flush(length = this.held.length): void {
    const text = this.held.slice(0, length);
    this.held = this.held.slice(length);
    clearTimeout(this.timer);
    this.timer = this.held ? setTimeout(() => this.flushLines(), PATIENCE_MS) : undefined;
    if (text) this.write(Buffer.from(bestEffort(() => this.masker().mask(text)) ?? `${UNMASKABLE}\n`, "latin1"));
  }

  /** A line that has not ended may be half a secret, so it waits once more for its rest. */
  private flushLines(): void {
    this.flush(this.held.lastIndexOf("\n") + 1 || this.held.length);
  }
}
