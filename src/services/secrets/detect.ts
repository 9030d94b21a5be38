import { once } from "../../system/data.js";
import type { World } from "../world.js";
import { findKnownSecrets } from "./known.js";
import { findLabelledSecrets } from "./labelled.js";
import type { Detector, SecretPattern } from "./match.js";
import { findPrivateKeys } from "./private-keys.js";
import { findBearerTokens, findConnectionPasswords, findJwts, findVendorTokens, userPatterns } from "./tokens.js";

/** The project that data came from. */
export interface SecretsOrigin {
  projectRoot: string;
  trusted: boolean;
  /** From the config that is safe to act on. */
  secretPatterns: SecretPattern[];
}

/** Finds secrets of every kind. */
export function allSecrets(world: World, origin: SecretsOrigin, cwd = origin.projectRoot): Detector {
  const known = once(() => findKnownSecrets(world, origin, cwd));
  // sanitize-api-keys reports the patterns that do not work.
  const custom = userPatterns(origin.secretPatterns, () => {});
  const byForm = [findPrivateKeys, findVendorTokens, custom, findJwts, findBearerTokens, findConnectionPasswords];
  return (text) => [...byForm, known(), findLabelledSecrets].flatMap((detect) => detect(text));
}
