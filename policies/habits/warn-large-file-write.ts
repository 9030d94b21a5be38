import { definePolicy, instruct } from "../../src/index.js";
import { BEFORE_CALL } from "../support/calls.js";
import { shown } from "../support/paths.js";

export default definePolicy({
  name: "warn-large-file-write",
  category: "Packages and habits",
  description: "Warns before writing a very large file",
  match: BEFORE_CALL,
  params: { thresholdKb: { type: "number", default: 1024, description: "The size above which to warn" } },
  examples: {
    fires: [
      {
        title: "Write 2 KB, with thresholdKb 1",
        tool: "Write",
        input: { file_path: "data.json", content: "0".repeat(2048) },
        params: { thresholdKb: 1 },
      },
    ],
    passes: [{ tool: "Write", input: { file_path: "data.json", content: "{}" } }],
  },
  fn(ctx) {
    for (const { path, content } of ctx.effectsOf("write")) {
      const size = Buffer.byteLength(content) / 1024;
      if (size <= ctx.params.thresholdKb) continue;
      return instruct(
        `This writes ${Math.round(size)} KB to ${shown(path, ctx)}, more than ${ctx.params.thresholdKb} KB. If it is generated data, write the script that makes it instead.`,
      );
    }
  },
});
