/** Hides secrets in what a transcript of some project says. */

import { allSecrets, maskWith } from "../../services/secrets/detect.js";
import type { SecretPattern } from "../../services/secrets/match.js";
import { replaceMatches } from "../../services/secrets/replace.js";
import type { World } from "../../services/world.js";

export interface Masker {
  /** For prompts and commands, where any labelled value is suspect. */
  strictly(text: string): string;
  /** For code and output, which must stay readable. */
  gently(text: string): string;
}

export function createMaskers(
  world: World,
  patterns: readonly SecretPattern[],
): (project: string | undefined) => Masker {
  const maskers = new Map<string, Masker>();
  return (project = world.dataDir) => {
    if (!maskers.has(project)) {
      const detect = allSecrets(world, project, project, patterns);
      maskers.set(project, {
        strictly: (text) => maskWith(detect, text),
        gently: (text) => replaceMatches(text, detect(text), (kind) => `[REDACTED:${kind}]`),
      });
    }
    return maskers.get(project)!;
  };
}
