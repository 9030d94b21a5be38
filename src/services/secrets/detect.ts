import { once } from "../../system/data.js";
import type { World } from "../world.js";
import { knownSecrets } from "./known.js";
import { findLabelledSecrets } from "./labelled.js";
import type { Detector, SecretPattern } from "./match.js";
import { findPrivateKeys } from "./private-keys.js";
import { replaceMatches } from "./replace.js";
import {
  exactValues,
  findBearerTokens,
  findConnectionPasswords,
  findJwts,
  findLabelledValues,
  findVendorTokens,
  userPatterns,
} from "./tokens.js";

/** Shorter text holds no secret. */
const SHORTEST = 8;

/** Finds secrets of every kind. */
export function allSecrets(world: World, root: string, cwd: string, patterns: readonly SecretPattern[] = []): Detector {
  const known = once(() => exactValues(knownSecrets(world, root, cwd)));
  // sanitize-api-keys reports the patterns that do not work.
  const custom = userPatterns(patterns, () => {});
  const detectors = [findVendorTokens, findJwts, findBearerTokens, findConnectionPasswords, findPrivateKeys, custom];
  return (text) => {
    if (text.length < SHORTEST) return [];
    const found = [...detectors.flatMap((detect) => detect(text)), ...known()(text)];
    // A secret that its form gives away keeps that name.
    const ends = new Set(found.map(({ end }) => end));
    return [...found, ...findLabelledSecrets(text).filter(({ end }) => !ends.has(end))];
  };
}

/** Hides secrets in what we write or send. */
export const maskWith = (detect: Detector, text: string): string =>
  replaceMatches(text, [...detect(text), ...findLabelledValues(text)], (kind) => `[REDACTED:${kind}]`);
