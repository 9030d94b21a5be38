/** Tools whose destroying subcommands the form of a call would miss, or would see where there are none. */

import { ANY, rule, type Tools } from "./rules.js";

const lose = rule("lose");
const harmless = rule("harmless");

/** To a hosted service, a config, context or rule is data that nothing makes again. */
const DELETES = String.raw`(?!help|(?:\S+ )?(?:get|set|list|create|search) )(?:\S+ ){0,3}(?:delete|destroy|remove|rm|del|clear|purge)(?:-\S+)?`;
const HOSTED =
  "algolia ldcli flipt unleash circleci sentry-cli datadog-ci dog newrelic amtool mimirtool apigeecli auth0 kcadm.sh fastly databricks rbd rados";

export const serviceTools: Tools = {
  "restic rustic borg borgmatic kopia": () => ({
    valued: "-r --repo -p --password-file",
    rules: [
      harmless(ANY, { given: "-n" }),
      harmless("snapshot (?:delete|expire)", { unless: "--delete --unsafe-ignore-source" }),
      lose("prune|forget|delete|recreate|rewrite|key remove|snapshot (?:delete|expire)"),
    ],
  }),
  duplicity: () => ({ complete: true, rules: [lose("remove\\S*|cleanup", { given: "--force" })] }),
  "duplicacy rdiff-backup pgbackrest barman tmutil wal-g": () => ({
    rules: [lose("remove\\S*|prune|expire|thinlocalsnapshots|delete\\S*"), lose(ANY, { given: "--remove-older-than" })],
  }),
  "mc mcli s3cmd s5cmd azcopy b2 hdfs hadoop": () => ({
    rules: [
      lose("rb|rm|remove|del|admin \\S+ (?:rm|remove)"),
      lose("mirror", { given: "--remove" }),
      lose("d?fs", { given: "-r" }),
      lose("namenode", { given: "-f" }),
    ],
  }),
  "etcdctl consul vault bao": () => ({
    valued: "-namespace --namespace -address --address --endpoints",
    singleDash: true,
    rules: [
      lose("(?:secrets|auth|audit) disable|config delete|(?:operator raft )?snapshot restore"),
      lose("lease revoke", { given: "-prefix --prefix" }),
    ],
  }),
  doppler: () => ({
    valued: "-p --project -c --config",
    rules: [harmless("run|configure"), lose(DELETES)],
  }),
  [HOSTED]: () => ({ rules: [lose(DELETES)] }),
  nats: () => ({
    valued: "-s --server --context",
    rules: [harmless("context|ctx|pub|publish|req|request|sub|subscribe"), lose(DELETES)],
  }),
  kamal: () => ({ valued: "-d -h -r -c", rules: [lose("(?:accessory |app |proxy )?remove")] }),
  hasura: () => ({ rules: [lose("metadata clear"), lose("migrate apply", { given: "--down" })] }),
  "dvc mlflow": () => ({ rules: [lose("gc")] }),
  influx: () => ({ rules: [lose(ANY, { holds: /^ *drop (?:database|measurement|series|retention policy)\b/im })] }),
  "cypher-shell": () => ({ rules: [lose(ANY, { holds: /\bMATCH \(\w+\) DETACH DELETE\b|^ *DROP DATABASE\b/im })] }),
  cli53: () => ({ rules: [lose("rrpurge|rrdelete")] }),
  postsuper: () => ({ rules: [lose(ANY, { given: "-d" })] }),
  ldapdelete: () => ({ rules: [lose(ANY, { unless: "-n" })] }),
  deck: () => ({ rules: [lose("(?:gateway )?(?:reset|sync)")] }),
  kong: () => ({ rules: [lose("migrations reset")] }),
  velero: () => ({ valued: "-n --namespace", rules: [lose("uninstall|restore delete")] }),
  splunk: () => ({ rules: [lose("clean|remove index")] }),
  nsupdate: () => ({ rules: [lose(ANY, { holds: /^[ \t]*(?:update )?del(?:ete)? /m })] }),
  "gitlab-rake gitlab-backup gitlab-ctl": () => ({
    rules: [lose("gitlab:(?:setup|backup:restore|db:drop_tables)|db:(?:drop|reset|schema:load)|restore|cleanse")],
  }),
  "kafka-acls kafka-acls.sh": () => ({ rules: [lose(ANY, { given: "--remove" })] }),
  "kafka-consumer-groups kafka-consumer-groups.sh": () => ({
    rules: [harmless(ANY, { given: "--reset-offsets", unless: "--execute" })],
  }),
  "kafka-delete-records kafka-delete-records.sh": () => ({ rules: [lose(ANY)] }),
  nomad: () => ({ singleDash: true, rules: [lose("(?:job )?stop", { given: "-purge --purge" })] }),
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
