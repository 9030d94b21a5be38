import { definePolicy, instruct } from "../../src/index.js";
import { BEFORE_SHELL } from "../support/calls.js";

export default definePolicy({
  name: "warn-schema-alteration",
  category: "Data and infrastructure",
  description: "Warns before changing a database's schema by hand",
  match: BEFORE_SHELL,
  examples: {
    fires: ["psql -c 'ALTER TABLE users ADD COLUMN age int'"],
    passes: ["echo 'ALTER TABLE users ADD age int' > 002.sql"],
  },
  fn(ctx) {
    const query = ctx.effectsOf("query").find(({ does, statement }) => does === "alter" || /^alter /i.test(statement));
    return (
      query &&
      instruct(
        `${ctx.cite(query.statement)} changes the schema by hand. Put it in a migration, so that every database gets it.`,
      )
    );
  },
});
