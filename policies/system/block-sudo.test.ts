import { verdictTable } from "../../fixtures/verdict-table.js";
import policy from "./block-sudo.js";

verdictTable(policy, {
  deny: [
    "ls a >a>a>a>a>a>a>a>a>a>a>a>a>a>a>a>a>a>a>a>a>a>a>a>a>a>a>a>a>a>a>a>a>a>a>a>a>a>a>a>a>a>a>a>a>a x && sudo id",
    "python3 -c \"import os; os.execvp('sudo', ['sudo', 'id'])\"",
    "sudo -u postgres psql",
    "ls && sudo -E make install",
    "env X=1 sudo id",
    "xargs sudo rm < list",
    "su -c id",
    "su - root",
    "pkexec id",
    "x=$(sudo cat /etc/shadow)",
    "find . -exec sudo chown root {} +",
  ],
  allow: [
    "which sudo",
    "man sudo",
    "grep sudo /etc/group",
    'echo "run sudo make install"',
    "docker exec app sudo apt-get update",
    "cat sudoku.txt",
    "sudo --help",
  ],
});
