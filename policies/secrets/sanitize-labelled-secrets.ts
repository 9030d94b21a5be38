import { definePolicy } from "../../src/index.js";
import { noise } from "../support/made-up.js";
import { sanitize, SANITIZER } from "../support/sanitizer.js";

export default definePolicy({
  ...SANITIZER,
  name: "sanitize-labelled-secrets",
  description:
    "Replaces values that a label calls secret, session cookies and passwords in command lines; code, prose and ids stay",
  since: 2,
  examples: {
    fires: [
      { title: "A container's environment", output: `"Env": ["PORT=80", "DB_PASSWORD=${noise(14)}"]` },
      { title: "A row of a table", output: `api_key    ${noise(24)}` },
      { title: "A session cookie", output: `Set-Cookie: sid=${noise(24)}; HttpOnly` },
      { title: "A password that ps shows", output: `dev 412 mysql -uroot -p${noise(12)} shop` },
    ],
    passes: [
      { title: "password: process.env.DB_PASSWORD", output: "password: process.env.DB_PASSWORD" },
      { title: "A page's token", output: `"nextPageToken": "${noise(24)}"` },
    ],
  },
  fn: (ctx) => sanitize(ctx, "sanitize-labelled-secrets"),
});
