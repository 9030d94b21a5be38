import { verdictTable } from "../../fixtures/verdict-table.js";
import policy from "./block-system-damage.js";

verdictTable(policy, {
  deny: [
    "find / -exec chmod 777 {} +",
    "cat image > /dev/sdb",
    "echo x | tee /dev/nvme0n1",
    "shred /dev/sda",
    "wipefs -a /dev/sdb",
    "diskutil eraseDisk APFS X disk2",
    "chown -R nobody /usr",
    "chmod -R 000 ~",
    "chmod 777 -R /etc",
    "bomb() { bomb | bomb & }; bomb",
    "systemctl reboot",
    "mv ~ /tmp/old-home",
  ],
  allow: [
    "find . -type f -exec chmod 644 {} +",
    "echo x > /dev/null",
    "dd if=/dev/sda of=backup.img",
    "mkfs.ext4 disk.img",
    "chmod -R 755 .",
    "chmod -R go-rwx ~/.ssh",
    "chmod 700 ~",
    "shutdown -c",
    "systemctl status nginx",
    "walk() { walk; }",
    "git commit -m 'handle shutdown and reboot'",
  ],
});
