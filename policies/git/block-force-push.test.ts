import { verdictTable } from "../../fixtures/verdict-table.js";
import policy from "./block-force-push.js";

verdictTable(policy, {
  deny: [
    "git push --force",
    "git push origin feature --force",
    "git push -fu origin feature",
    "git push --force-with-lease --force",
  ],
  allow: [
    "git push --force-with-lease=feature:abc --force-if-includes",
    "git push --follow-tags",
    "git push -f --dry-run",
    "git fetch -f",
  ],
});
