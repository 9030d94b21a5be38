import type { Act } from "../../effects/acts/model.js";
import { clip, oneLine } from "../../system/text.js";
import type { Context } from "./policy.js";
import type { Result } from "./results.js";

/** The objection, unless the user has asked for each of these acts in this turn. */
export function unlessRequested(ctx: Context<unknown>, acts: readonly Act[], objection: Result): Result {
  const requests = acts.map((act) => ctx.conversation?.requestFor(act));
  const [request] = requests;
  if (!request || requests.includes(undefined)) return objection;
  const { decision, reason } = objection.withoutContext ?? objection;
  return {
    decision: "allow",
    reason: `The user asked for this: "${clip(oneLine(request.quote), 200)}"`,
    snapshot: objection.snapshot,
    withoutContext: { decision, reason },
  };
}
