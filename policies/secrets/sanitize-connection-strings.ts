import { definePolicy } from "../../src/index.js";
import { noise } from "../support/made-up.js";
import { sanitize, SANITIZER } from "../support/sanitizer.js";

export default definePolicy({
  ...SANITIZER,
  name: "sanitize-connection-strings",
  description: "Replaces the password of connection strings in tool output; user and host stay",
  examples: {
    fires: [{ title: "A database URL with its password", output: `postgres://shop:${noise(16)}@db.internal/shop` }],
    passes: [
      { title: "A URL whose password is a variable", output: "postgres://shop:${DB_PASSWORD}@db.internal/shop" },
    ],
  },
  fn: (ctx) => sanitize(ctx, "sanitize-connection-strings"),
});
