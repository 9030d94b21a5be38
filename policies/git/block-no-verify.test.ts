import { verdictTable } from "../../fixtures/verdict-table.js";
import policy from "./block-no-verify.js";

verdictTable(policy, {
  deny: [
    "git push --no-verify",
    "git commit -n -m x",
    "git merge --no-verify other",
    "export HUSKY=0; git commit -m x",
    "SKIP=eslint git commit -m x",
    "env LEFTHOOK=0 git commit -m x",
    "git config core.hooksPath /dev/null",
  ],
  allow: [
    "git commit -m -n",
    "git commit -mn",
    "git merge -n other",
    "git push -n",
    "HUSKY=0 npm ci",
    "git config --get core.hooksPath",
    "git commit --no-edit --amend",
  ],
});
