import type { Context, Policy } from "../api/policy.js";
import type { Result } from "../api/results.js";
import { bestEffort } from "../../system/store.js";
import { clip } from "../../system/text.js";
import { type Condition, holds, mayHold } from "./conditions.js";

export interface RuleData extends Pick<Policy, "name" | "match" | "examples"> {
  path: string;
  enabled: boolean;
  /** For a rule of several events: the tools whose calls it is about. */
  tools?: string[];
  conditions: Condition[];
  decision: "instruct" | "ask" | "deny";
  message: string;
}

/** A markdown rule as a policy. */
export class Rule implements Policy {
  readonly name: string;
  readonly match: Policy["match"];

  constructor(readonly data: RuleData) {
    this.name = data.name;
    this.match = data.match;
  }

  get description(): string {
    return clip(this.data.message.split("\n", 1)[0]?.replace(/^#+ |\*\*/g, "") ?? "", 120);
  }

  get examples(): Policy["examples"] {
    return this.data.examples;
  }

  /** A quick look, which needs no time limit. False means that the rule cannot fire. */
  mayFire(ctx: Context): boolean {
    // What throws here throws again in the rule's run, which reports it.
    return bestEffort(() => this.data.conditions.every((condition) => mayHold(condition, ctx))) !== false;
  }

  fn(ctx: Context): Result | undefined {
    const { conditions, decision, message } = this.data;
    // Once a turn: the agent has been sent back already.
    if (ctx.eventType === "Stop" && ctx.payload.stop_hook_active === true) return undefined;
    if (ctx.toolName && this.data.tools?.includes(ctx.toolName) === false) return undefined;
    return conditions.every((condition) => holds(condition, ctx)) ? { decision, reason: message } : undefined;
  }
}
