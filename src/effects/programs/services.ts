/** Tools whose destroying subcommands the form of a call would miss, or would see where there are none. */

import { ANY, rule, type Tools } from "./rules.js";

const lose = rule("lose");
const harmless = rule("harmless");

export const serviceTools: Tools = {
  "restic rustic borg borgmatic kopia": () => ({
    valued: "-r --repo -p --password-file",
    rules: [
      harmless(ANY, { given: "-n" }),
      lose("prune|forget|delete|recreate|rewrite|key remove|snapshot (?:delete|expire)"),
    ],
  }),
  "duplicity duplicacy rdiff-backup pgbackrest barman tmutil wal-g": () => ({
    rules: [lose("remove\\S*|prune|expire|thinlocalsnapshots|delete\\S*"), lose(ANY, { given: "--remove-older-than" })],
  }),
  "mc mcli s3cmd s5cmd azcopy b2 hdfs hadoop": () => ({
    rules: [
      lose("rb|rm|remove|del"),
      lose("mirror", { given: "--remove" }),
      lose("d?fs", { given: "-r" }),
      lose("namenode", { given: "-f" }),
    ],
  }),
  "etcdctl consul vault bao": () => ({ rules: [lose("(?:secrets|auth) disable")] }),
  "rabbitmqctl nodetool": () => ({ valued: "-n -p", rules: [lose("(?:force_)?reset|clearsnapshot")] }),
  fastboot: () => ({
    valued: "-s",
    rules: [lose("erase|format|flashing unlock|oem unlock"), lose(ANY, { given: "-w" })],
  }),
  pm: () => ({ rules: [lose("clear"), lose("uninstall", { unless: "-k" })] }),
  adb: () => ({ valued: "-s -t -H -P", complete: true, rules: [lose("uninstall", { unless: "-k" })] }),
  "userdel deluser dropuser pg_dropcluster pg_resetwal": () => ({ rules: [lose(ANY)] }),
  "lxc incus multipass limactl colima virsh vboxmanage": () => ({ rules: [lose("rm|unregistervm|snapshot-revert")] }),
  "kind k3d minikube": () => ({ complete: true, rules: [] }),
  flux: () => ({ rules: [lose("uninstall")] }),
  "pass gopass": () => ({ rules: [lose("rm|remove")] }),
  sqitch: () => ({ rules: [lose("revert")] }),
  drush: () => ({ rules: [lose("si|site[:-]install|sql[:-](?:sync|create)")] }),
  bench: () => ({ valued: "--site", rules: [lose("reinstall")] }),
  ansible: () => ({ valued: "-i -m -a -e -u -l", complete: true, rules: [] }),
  xcrun: () => ({ complete: true, rules: [lose("simctl erase|simctl delete all")] }),
};
