/** Secrets that only what stands around them gives away. */
import { findBesideLabels } from "./beside-labels.js";
import { findInCommandLines } from "./command-lines.js";
import { findCookies } from "./cookies.js";
import { findInKubernetesSecrets } from "./kubernetes.js";
import { LABEL_STEM } from "./labels.js";
import type { Match } from "./match.js";
import { findInColumns } from "./tables.js";

/** In `source` code, only a string that looks random counts. */
export function findLabelledSecrets(text: string, { source = false } = {}): Match[] {
  const byContext = source ? [] : [...findCookies(text), ...findInCommandLines(text)];
  if (!LABEL_STEM.test(text)) return byContext;
  const inData = source ? [] : [...findInColumns(text), ...findInKubernetesSecrets(text)];
  return [...byContext, ...inData, ...findBesideLabels(text, source)];
}
