/** The masker for what a project's conversations say, whichever project the reader is in. */

import { Config } from "../../engine/config/config.js";
import type { Setup } from "../../engine/setup.js";
import { allSecrets } from "../../services/secrets/detect.js";
import { createMasker, type Masker } from "../../services/secrets/masker.js";
import type { Detector } from "../../services/secrets/match.js";
import { createTagger, type Tagger } from "../../services/secrets/replace.js";
import { alsoTold, type ToldSecret, withToldIn } from "../../services/secrets/told.js";
import { fingerprint } from "../../system/text.js";

/** Raise it when the masker finds more, and what is stored is masked again. */
const RULES = "rules 2";

/** A process that stays, such as the MCP server, sees a new pattern or `.env` after this long. */
const FRESH_MS = 5000;

export interface ProjectMasker extends Masker {
  /** Names the built-in rules and each pattern that it goes by. */
  rules: string[];
}

interface Kept {
  detect: Detector;
  masker: ProjectMasker;
  since: number;
}

export class ProjectMaskers {
  private readonly maskers = new Map<string, Kept>();
  private readonly tag: Tagger;

  constructor(private readonly setup: Setup) {
    // Reading history writes nothing, not even the key.
    this.tag = createTagger({ ...setup.world, dryRun: true });
  }

  /**
   * `folder` is where the conversation ran. With none, or one that is not trusted, only the user's own patterns apply.
   * `told` are the secrets of its prompts.
   */
  of(folder?: string, told: readonly ToldSecret[] = []): ProjectMasker {
    const { detect, masker } = this.keptFor(folder ?? this.setup.world.home);
    return told.length === 0 ? masker : { ...masker, ...createMasker(alsoTold(detect, told, this.tag)) };
  }

  /** `told`, with the secrets of one more prompt. */
  afterPrompt(folder: string | undefined, told: ToldSecret[], prompt: string): ToldSecret[] {
    return withToldIn(prompt, told, this.of(folder), this.tag);
  }

  private keptFor(folder: string): Kept {
    const { world, catalogue } = this.setup;
    const kept = this.maskers.get(folder);
    if (kept && world.now() - kept.since < FRESH_MS) return kept;
    const origin = new Config(world, catalogue, folder).secretsOrigin;
    const detect = allSecrets(world, origin, folder);
    const rules = [RULES, ...origin.secretPatterns.map(({ regex }) => fingerprint(regex))];
    const fresh = { detect, masker: { ...createMasker(detect), rules }, since: world.now() };
    this.maskers.set(folder, fresh);
    return fresh;
  }

  /** For when a project has lost or gained its trust. */
  forget(): void {
    this.maskers.clear();
  }
}
