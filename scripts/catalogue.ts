/** `npm run docs`: writes the catalogue page and the agents' table from their records. */
import { readFileSync, writeFileSync } from "node:fs";
import { withAgentsTable } from "./agents-table.js";
import { cataloguePage } from "./catalogue-page.js";

writeFileSync("docs/policies.md", cataloguePage());

writeFileSync("docs/agents.md", withAgentsTable(readFileSync("docs/agents.md", "utf8")));
