import { definePolicy, fingerprint, tellUser } from "../../src/index.js";
import { madeUpToken } from "../support/made-up.js";
import { adoptFiltered, sanitize, SANITIZER } from "../support/sanitizer.js";

export default definePolicy({
  ...SANITIZER,
  name: "sanitize-api-keys",
  description: "Replaces vendors' API keys and tokens in tool output",
  params: {
    additionalPatterns: { type: "patterns", default: [], description: "More secrets, each as { regex, label }" },
  },
  examples: {
    fires: [{ title: "A GitHub token in a command's output", output: `token: ${madeUpToken()}` }],
    passes: [
      { title: "A commit hash", output: "commit 9fceb02d0ae598e95dc970b74767f19372d61af8" },
      { title: "A placeholder from documentation", output: `ghp_${"x".repeat(36)}` },
    ],
  },
  fn(ctx) {
    const problems: string[] = [];
    const result = sanitize(ctx, "sanitize-api-keys", (problem) => problems.push(problem)) ?? adoptFiltered(ctx);
    const news = problems
      .filter((problem) => ctx.state.first(fingerprint(problem)))
      .map((problem) => `sanitize-api-keys: ${problem}.`);
    return news.length === 0 ? result : tellUser([...news, result?.notice ?? ""].join(" ").trim(), result);
  },
});
