import { definePolicy } from "../../src/index.js";
import { noise } from "../support/made-up.js";
import { sanitize, SANITIZER } from "../support/sanitizer.js";

export default definePolicy({
  ...SANITIZER,
  name: "sanitize-bearer-tokens",
  description: "Replaces the credentials of Authorization headers in tool output",
  examples: {
    fires: [{ title: "A request header that curl -v prints", output: `> Authorization: Bearer ${noise(32)}` }],
    passes: [
      { title: "Authorization: Bearer YOUR_ACCESS_TOKEN_HERE", output: "Authorization: Bearer YOUR_ACCESS_TOKEN_HERE" },
    ],
  },
  fn: (ctx) => sanitize(ctx, "sanitize-bearer-tokens"),
});
