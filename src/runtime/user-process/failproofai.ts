/** The API under failproofai's name, where it differs: there, the model is given the message of an `allow`. */

import type { Result } from "../../engine/api/results.js";

export const allow = (message?: string): Result =>
  message ? { decision: "allow", reason: message, note: message } : { decision: "allow" };
