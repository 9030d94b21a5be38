import { definePolicy } from "../../src/index.js";
import { noise } from "../support/made-up.js";
import { sanitize, SANITIZER } from "../support/sanitizer.js";

const files = { ".env": `SESSION_SECRET=${noise(14)}\nDB_PASSWORD=postgres\n` };

export default definePolicy({
  ...SANITIZER,
  name: "sanitize-known-secrets",
  description:
    "Replaces the actual secret values of the project's .env files and the environment, and long slices of them",
  examples: {
    fires: [{ title: "The value of SESSION_SECRET in a stack trace", output: `bad signature for ${noise(14)}`, files }],
    passes: [{ title: "The word postgres, which is also a password in .env", output: "starting postgres", files }],
  },
  fn: (ctx) => sanitize(ctx, "sanitize-known-secrets"),
});
