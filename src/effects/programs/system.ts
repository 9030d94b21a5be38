/** Programs that act on the machine: its disks, its power and its processes. */
import type { Call, Programs } from "../call.js";
import { listing, literal, unknown } from "../values.js";
import { ANY, rule, type Tools } from "./rules.js";

const damage = rule("system");
const DEVICE = String.raw`(?:\S+ )*/dev/\S+`;

export const systemTools: Tools = {
  mke2fs: () => ({ rules: [damage(DEVICE, { unless: "-n" })] }),
  "mkfs mkswap mkdosfs newfs newfs_apfs newfs_hfs blkdiscard pvcreate": () => ({ rules: [damage(DEVICE)] }),
  wipefs: () => ({ rules: [damage(DEVICE, { given: "-a --all -o --offset", unless: "-n" })] }),
  "fdisk sfdisk gdisk sgdisk cfdisk": () => ({ rules: [damage(DEVICE, { unless: "-l --list -p --print -d --dump" })] }),
  parted: () => ({ rules: [damage(`${DEVICE} (?:mklabel|mkpart|rm|resizepart)`)] }),
  cryptsetup: () => ({ rules: [damage("luksFormat|erase|luksErase")] }),
  "lvremove vgremove pvremove": () => ({ rules: [damage(ANY)] }),
  lvm: () => ({ rules: [damage("lvremove|vgremove|pvremove")] }),
  "zpool zfs": () => ({
    complete: true,
    rules: [damage("destroy"), rule("lose")("rollback"), rule("lose")("rec(?:v|eive)", { given: "-F" })],
  }),
  diskutil: () => ({
    rules: [damage("(?:apfs )?(?:erase|secureErase|zeroDisk|randomDisk|partitionDisk|reformat|delete)\\w*")],
  }),
  "shutdown reboot halt poweroff": () => ({ rules: [damage(ANY, { unless: "-c -k --show" })] }),
  "systemctl loginctl launchctl": () => ({ complete: true, rules: [damage("poweroff|reboot|halt|kexec")] }),
  "init telinit": () => ({ rules: [damage("0|6")] }),
  crontab: () => ({ valued: "-u", rules: [damage(ANY, { given: "-r" })] }),
};

function kill(call: Call, processes: string | undefined): void {
  if (processes !== undefined && !call.scope.remote) call.emit({ kind: "kill", processes });
}

/** What `pkill` or `pgrep` selects by name; nothing when it selects by parent, group or age. */
function selection(call: Call): string | undefined {
  const args = call.args.filter(({ text }) => !/^-(?:\d+|[A-Z]{3,})$/.test(text));
  const options = call.options({ valued: "-u -U --euid --uid -P --parent -g -G -s -t -F --pidfile --signal -d" }, args);
  if (options.has("-P --parent -g -s -t -F --pidfile -n --newest -o --oldest")) return undefined;
  return options.words[0] ?? (options.has("-u -U --euid --uid") ? "*" : undefined);
}

const probes = ({ args }: Call): boolean => args.some(({ text }) => text === "-0" || text === "-l");

export const system: Programs = {
  kill(call) {
    if (probes(call)) return;
    // The first `-1` is a signal; a later one means every process.
    if (call.args.slice(1).some(({ text }) => text === "-1")) kill(call, "*");
    for (const { processes } of call.args) kill(call, processes);
  },
  pkill: (call) => (probes(call) ? undefined : kill(call, selection(call))),
  killall(call) {
    const options = call.options(
      { valued: "-u --user -s --signal" },
      call.args.filter(({ text }) => !/^-[A-Z]{3,}$/.test(text)),
    );
    if (!probes(call))
      for (const name of options.words.length > 0 || !options.has("-u --user") ? options.words : ["*"])
        kill(call, name);
  },
  "ssh-keygen"(call) {
    const options = call.options({ valued: "-f -t -b -C -N -P -m -R -F -E -a -s -I -n -V -Y" });
    if (options.has("-y -l -R -F -p -e -i -c -s -Y -L -H -B -A")) return;
    const path =
      options.value("-f") ?? literal(`${call.trace.world.home}/.ssh/id_${options.value("-t")?.text ?? "ed25519"}`);
    // It asks before it replaces a key, and takes the end of its input for a no.
    if (/y/.test(call.stdin.text)) call.write(path, "overwrite");
  },
  killall5: (call) => kill(call, "*"),
  "pgrep pidof": (call) => listing([{ ...unknown(), processes: selection(call) }]),
  ps: ({ args }) =>
    args.some(({ text }) => /^(?:-?aux\w*|-?ax\w*|-[eA]\w*)$/.test(text))
      ? listing([{ ...unknown(), processes: "*" }])
      : undefined,
};
