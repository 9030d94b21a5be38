/** The options with which a program only says what it would do, where it has its own word for `--dry-run`. */
import { once } from "../../system/data.js";
import type { Call } from "../call.js";
import { nameTable } from "../name-table.js";
import { Options, type OptionSyntax } from "../options.js";

interface Preview extends OptionSyntax {
  /** One of these options must be given. */
  given: string;
  /** None of these may be. */
  unless?: string;
}

const PREVIEWS: Record<string, Preview> = {
  "lvm lvremove vgremove pvremove pvcreate": { given: "-t --test -h --longhelp", valued: "-S" },
  sfdisk: { given: "-n -J --json -F --list-free -s --show-size", valued: "-X -w -W -O" },
  sgdisk: { given: "-P", valued: "-c -b -l" },
  "mkfs.xfs newfs newfs_hfs newfs_msdos": { given: "-N", valued: "-L -v" },
  "mkfs.ntfs": { given: "-n --no-action", valued: "-L" },
  cryptsetup: { given: "--test-args" },
  "zfs zpool pg_resetwal s3cmd rake": { given: "-n", valued: "-o -x -D" },
  "reboot halt poweroff": { given: "-w --wtmp-only" },
  pg_restore: { given: "-l --list -f --file", valued: "-d -h -U -F -n -N -t -T -I -P -L -S" },
  "mc mcli": { given: "--fake" },
  "kubectl oc": { given: "--server-dry-run" },
  "manage.py django-admin": { given: "--plan" },
  "console symfony": { given: "--dump-sql", unless: "-f --force" },
};

const previews = once(() => nameTable([PREVIEWS]));

export function isPreview({ words, args, command }: Call): boolean {
  // The programs of the mkfs family share one name here, and differ in their options.
  const preview = previews()(/mkfs\.\w+$/.exec(words[0]?.text ?? "")?.[0] ?? command.program);
  if (!preview) return false;
  const options = new Options(args, preview);
  return options.has(preview.given) && !options.has(preview.unless ?? "");
}
