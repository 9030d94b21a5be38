import type { Json } from "../../system/data.js";

export const DECISIONS = [
  "allow",
  "approve",
  "instruct",
  "ask",
  "deny",
  "halt",
  "replace-input",
  "replace-output",
] as const;

export type Decision = (typeof DECISIONS)[number];

/** What a policy says about one event. Plain data, so it can cross a process boundary. */
export interface Result {
  decision: Decision;
  reason?: string;
  input?: Json;
  output?: unknown;
  /** Text for the model that goes with any decision. */
  instruction?: string;
  /** Like `instruction`, but it never keeps the agent from stopping. */
  note?: string;
  /** Text for the user that goes with any decision. The model never sees it. */
  notice?: string;
  /** The id of a snapshot that was taken for this call. */
  snapshot?: string;
  /** What the policy says with no conversation to go by. It counts instead where the config sets the policy's `action`. */
  withoutContext?: Pick<Result, "decision" | "reason">;
  /** Names an ask, as in "push to main". Once the user approves it, this policy's asks of that name pass in the project. */
  habit?: string;
}

/** No objection. The reason, if any, is only logged. */
export const allow = (reason?: string): Result =>
  reason === undefined ? { decision: "allow" } : { decision: "allow", reason };

/** Stops the call. The model reads the reason, so say what to do instead. */
export const deny = (reason: string): Result => ({ decision: "deny", reason });

/** Lets the user decide. With nobody to ask, the client treats it as a denial. */
export const ask = (reason: string): Result => ({ decision: "ask", reason });

/** Lets the call run and tells the model something. */
export const instruct = (reason: string): Result => ({ decision: "instruct", reason });

/** Runs the call without the client's own permission prompt, unless another policy objects. */
export const approve = (reason?: string): Result => ({ decision: "approve", reason });

/** Stops the call and ends the agent's turn. */
export const halt = (reason: string): Result => ({ decision: "halt", reason });

/** Runs the tool with this whole input instead. Later policies see it, and the builtins judge it again. */
export const replaceInput = (input: Json, reason?: string): Result => ({ decision: "replace-input", input, reason });

/** Gives the model this output instead. It must have the shape of `payload.tool_response`. */
export const replaceOutput = (output: unknown, reason?: string): Result => ({
  decision: "replace-output",
  output,
  reason,
});

/** Adds a message for the user to a result. */
export const tellUser = (notice: string, result: Result = allow()): Result => ({ ...result, notice });
