import { ask, definePolicy } from "../../src/index.js";
import { allowPatterns, BEFORE_SHELL, notAllowed } from "../support/calls.js";

export default definePolicy({
  name: "confirm-database-loss",
  category: "Data and infrastructure",
  description: "Asks before dropping, truncating or resetting a database, and before DELETE or UPDATE with no WHERE",
  defaultOn: true,
  match: BEFORE_SHELL,
  params: { allowPatterns },
  examples: {
    fires: [
      `psql "$DATABASE_URL" -c 'TRUNCATE orders'`,
      "echo 'DELETE FROM users;' | mysql shop",
      "npx prisma migrate reset",
      "redis-cli FLUSHALL",
    ],
    passes: [
      "psql -c 'DELETE FROM users WHERE id = 7'",
      "grep -rn 'DROP TABLE' migrations/",
      "npx prisma migrate deploy",
    ],
  },
  fn(ctx) {
    const instead = "Unless the user asked for exactly this, limit it to the rows that you mean, or write a migration.";
    for (const effect of ctx.effects.filter(notAllowed(ctx))) {
      if (effect.kind === "query" && effect.does === "destroy")
        return ask(`${ctx.cite(effect.statement)} would reach ${effect.command.program} and destroy data. ${instead}`);
      if (effect.kind === "destroy" && effect.what === "database")
        return ask(`${ctx.cite(effect.command)} ${effect.description}. ${instead}`);
    }
  },
});
