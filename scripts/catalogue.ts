/** `npm run docs`: writes the catalogue page from the policies' records. */
import { writeFileSync } from "node:fs";
import { cataloguePage } from "./catalogue-page.js";

writeFileSync("docs/policies.md", cataloguePage());
