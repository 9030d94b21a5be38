import { verdictTable } from "../../fixtures/verdict-table.js";
import policy from "./block-push-master.js";

verdictTable(policy, {
  deny: [
    "git subtree push --prefix docs origin main",
    "git push -u origin master",
    "git push origin feature:main",
    "git push origin :main",
    "git push --delete origin main",
    "git push origin feature main",
    "git push --mirror",
    "git push origin 'refs/heads/*:refs/heads/*'",
    "git -C . -c a=b --no-pager push origin main",
    "git push -o ci.skip origin main",
    "git switch main; git push origin HEAD",
    "git checkout main && git merge feature && git push origin $(git branch --show-current)",
    'B=main; git push origin "$B"',
    "git -c alias.ship='push origin main' ship",
    "ssh build-host 'cd app && git push origin main'",
  ],
  allow: [
    "git push",
    "git push -u origin HEAD",
    "git push main feature",
    "git push origin maintenance",
    "git push origin feature/main",
    "git push -n origin main",
    "git push --tags",
    "git push origin v1.0",
    "git checkout main && git pull && git checkout -b next && git push -u origin HEAD",
    "git pull origin main",
    "git stash push -m main",
  ],
});
