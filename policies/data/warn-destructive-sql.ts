import { definePolicy, instruct } from "../../src/index.js";
import { BEFORE_SHELL } from "../support/calls.js";

export default definePolicy({
  name: "warn-destructive-sql",
  category: "Data and infrastructure",
  description: "Warns before DROP, TRUNCATE, and DELETE or UPDATE with no WHERE",
  match: BEFORE_SHELL,
  examples: { fires: ["psql -c 'DROP TABLE users'"], passes: [`psql -c "SELECT 'DROP TABLE users'"`] },
  fn(ctx) {
    const query = ctx.effectsOf("query").find(({ does }) => does === "destroy");
    return (
      query &&
      instruct(
        `${ctx.cite(query.statement)} destroys data. Make sure that this is the right database and that the user wants it.`,
      )
    );
  },
});
