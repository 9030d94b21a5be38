import { definePolicy } from "../../src/index.js";
import { noise } from "../support/made-up.js";
import { sanitize, SANITIZER } from "../support/sanitizer.js";

export default definePolicy({
  ...SANITIZER,
  name: "sanitize-jwt",
  description: "Replaces JSON Web Tokens in tool output",
  examples: {
    fires: [{ title: "A signed token in a log line", output: `session=eyJ${noise(20)}.eyJ${noise(40)}.${noise(43)}` }],
    passes: [
      { title: "Other JSON in base64", output: `sourceMappingURL=data:application/json;base64,eyJ${noise(80)}` },
    ],
  },
  fn: (ctx) => sanitize(ctx, "sanitize-jwt"),
});
