import { asArray, asRecord, definePolicy, deny, kindsIn, tellUser } from "../../src/index.js";
import { madeUpToken } from "../support/made-up.js";

const batch = (
  title: string,
  tool_response: string,
): { title: string; event: string; payload: Record<string, unknown> } => ({
  title,
  event: "PostToolBatch",
  payload: { tool_calls: [{ tool_name: "Bash", tool_response }] },
});

export default definePolicy({
  name: "halt-on-secret-leak",
  category: "Secrets and files",
  description: "Ends the turn before output with a secret that could not be replaced is sent to the model",
  match: { events: ["PostToolBatch"] },
  examples: {
    fires: [batch("A failed command printed a token", `Exit code 1\n${madeUpToken()}`)],
    passes: [batch("The token was replaced", "[REDACTED:github-token:0a1b2c3d]")],
  },
  fn(ctx) {
    const outputs = asArray(ctx.payload.tool_calls).map((call) => [asRecord(call).tool_response, asRecord(call).error]);
    const kinds = kindsIn(outputs, ctx.findSecrets).join(", ");
    if (!kinds) return;
    const reason = `A tool's output holds a secret (${kinds}), so the turn ended before it was sent.`;
    return tellUser(
      `${reason} It is still in this conversation and would go out with your next prompt: use /rewind or /clear first.`,
      deny(reason),
    );
  },
});
