import { verdictTable } from "../../fixtures/verdict-table.js";
import policy from "./protect-git-history.js";

verdictTable(policy, {
  ask: [
    "git stash drop stash@{1}",
    "git gc --aggressive --prune=now",
    "git prune",
    "git filter-branch --tree-filter 'rm x' HEAD",
    "git branch | grep -v main | xargs git branch -D",
  ],
  allow: [
    "git stash list",
    "git branch -d old",
    "git reflog",
    "git reflog show main",
    "git remote prune origin",
    "git fetch --prune",
    "git worktree prune",
  ],
});
