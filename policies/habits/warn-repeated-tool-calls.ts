import { asString, definePolicy, fingerprint, instruct } from "../../src/index.js";
import { BEFORE_CALL } from "../support/calls.js";

const BYTES_A_CALL = 48;

export default definePolicy({
  name: "warn-repeated-tool-calls",
  category: "Packages and habits",
  description: "Warns when the same call is made several times running",
  match: BEFORE_CALL,
  params: { threshold: { type: "number", default: 3, description: "How many equal calls in a row" } },
  examples: {
    fires: [{ title: "npm test, for the third time running", command: "npm test", after: ["npm test", "npm test"] }],
    passes: [
      { title: "npm test again, after other work", command: "npm test", after: ["npm test", "npm test", "git diff"] },
    ],
  },
  fn({ toolName, toolInput, payload, state, params }) {
    const call = fingerprint(JSON.stringify([toolName, { ...toolInput, description: undefined }]));
    const agent = asString(payload.agent_id) ?? "main";
    const earlier = state.items<string>(agent, BYTES_A_CALL * Math.ceil(params.threshold + 1));
    state.append(agent, call);
    const count = earlier.length - earlier.findLastIndex((other) => other !== call);
    if (count >= params.threshold)
      return instruct(
        `This is the same ${toolName} call at least ${count} times running. If the result has not changed, try another way.`,
      );
  },
});
