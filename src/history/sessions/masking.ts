/** The masker for what a project's conversations say, whichever project the reader is in. */

import { Config } from "../../engine/config/config.js";
import type { Setup } from "../../engine/setup.js";
import { allSecrets } from "../../services/secrets/detect.js";
import { createMasker, type Masker } from "../../services/secrets/masker.js";
import { fingerprint } from "../../system/text.js";

/** Raise it when the masker finds more, and what is stored is masked again. */
const RULES = "rules 2";

/** A process that stays, such as the MCP server, sees a new pattern or `.env` after this long. */
const FRESH_MS = 5000;

export interface ProjectMasker extends Masker {
  /** Names the built-in rules and each pattern that it goes by. */
  rules: string[];
}

export class ProjectMaskers {
  private readonly maskers = new Map<string, { masker: ProjectMasker; since: number }>();

  constructor(private readonly setup: Setup) {}

  /** `folder` is where the conversation ran. With none, or one that is not trusted, only the user's own patterns apply. */
  of(folder = this.setup.world.home): ProjectMasker {
    const { world, catalogue } = this.setup;
    const kept = this.maskers.get(folder);
    if (kept && world.now() - kept.since < FRESH_MS) return kept.masker;
    const origin = new Config(world, catalogue, folder).secretsOrigin;
    const masker = {
      ...createMasker(allSecrets(world, origin, folder)),
      rules: [RULES, ...origin.secretPatterns.map(({ regex }) => fingerprint(regex))],
    };
    this.maskers.set(folder, { masker, since: world.now() });
    return masker;
  }

  /** For when a project has lost or gained its trust. */
  forget(): void {
    this.maskers.clear();
  }
}
