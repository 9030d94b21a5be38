import { definePolicy } from "../../src/index.js";
import { noise } from "../support/made-up.js";
import { sanitize, SANITIZER } from "../support/sanitizer.js";

const block = (label: string): string => `-----BEGIN ${label}-----\n${noise(64)}\n${noise(64)}\n`;

export default definePolicy({
  ...SANITIZER,
  name: "sanitize-private-key-content",
  description: "Replaces the body of PEM private keys in tool output, also cut off or JSON-escaped",
  examples: {
    fires: [{ title: "The first lines of a private key", output: block("PRIVATE KEY") }],
    passes: [{ title: "A certificate", output: block("CERTIFICATE") }],
  },
  fn: (ctx) => sanitize(ctx, "sanitize-private-key-content"),
});
