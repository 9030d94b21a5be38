import { definePolicy, EDIT_TOOLS, instruct } from "../../src/index.js";

const edit = { tool: "Edit", input: { file_path: "src/app.ts" }, output: {} };

export default definePolicy({
  name: "warn-many-edits",
  category: "Packages and habits",
  description: "Reminds the agent every few edits to check its work",
  match: { events: ["PostToolUse"], toolNames: EDIT_TOOLS },
  params: { threshold: { type: "number", default: 5, description: "How many edits between reminders" } },
  examples: {
    fires: [{ ...edit, title: "The fifth edit", after: [edit, edit, edit, edit] }],
    passes: [{ ...edit, title: "The second edit", after: [edit] }],
  },
  fn({ state, params }) {
    const count = state.update<number>("edits", (edits = 0) => edits + 1);
    if (count % Math.ceil(params.threshold) === 0)
      return instruct(`That makes ${count} edits. Run the tests or read the diff before you go on.`);
  },
});
