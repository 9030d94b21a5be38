import { verdictTable } from "../../fixtures/verdict-table.js";
import policy from "./protect-uncommitted-work.js";

verdictTable(policy, {
  ask: [
    "git reset HEAD~1 --hard",
    "git checkout -- .",
    "git checkout HEAD -- .",
    "git checkout -f main",
    "git switch --discard-changes main",
    "git restore .",
    "git restore --staged --worktree :/",
    "cd src && git checkout .",
    "git -C /home/dev/project clean -xdf",
    "git clean -fdX",
    "git stash && git stash pop && git reset --hard",
    'cd "$REPO" && git reset --hard',
  ],
  allow: [
    "git reset --soft HEAD~1",
    "git reset HEAD src/app.ts",
    "git checkout main",
    "git restore src/app.ts",
    "git restore --staged .",
    "git clean -fd notes.md",
    "git clean --dry-run -fdx",
    "git stash && git reset --hard origin/main",
    "git add -A && git commit -m wip && git reset --hard HEAD",
    "cd /tmp/clone && git reset --hard",
    "docker exec app git reset --hard",
  ],
});
