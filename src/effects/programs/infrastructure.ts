/** Subcommands that destroy infrastructure or hosted data, or print a credential. */
import { ANY, rule, type Tool, type Tools } from "./rules.js";

const infra = rule("infrastructure");
const database = rule("database");
const credential = rule("credential");
const publish = rule("publish");

export const CONTAINER_OPTIONS =
  "-f --file -p --project-name --project-directory --profile --env-file -H --host -c --context --config -l --log-level";
export const KUBECTL_OPTIONS =
  "-n --namespace --context --kubeconfig --cluster --user -s --server -f --filename -k --kustomize -l --selector -o --output -c --container --grace-period --timeout";

const STATEFUL = String.raw`(?:\S*,)?(?:ns|namespaces?|pvc?|persistentvolume(?:claim)?s?|sts|statefulsets?|crds?|customresourcedefinitions?|secrets?|nodes?|all|volumesnapshots?|clusters?)(?:[,/.]\S*)?`;

/** `remakeable` lists the things whose deletion is no loss. */
const forge = (remakeable: string): Tool => ({
  valued: "-R --repo -X --method -H -f -F -q --jq",
  rules: [
    infra("repo delete"),
    rule("harmless")(`api|(?:${remakeable}) delete|pr|workflow|browse|extension`),
    rule("lose")("variable (?:delete|remove)"),
    infra("api /?repos/[^/ ]+/[^/ ]+/?", { given: "-X=DELETE --method=DELETE" }),
    credential("auth token"),
    credential("auth status", { given: "-t --show-token" }),
  ],
});

export const infrastructureTools: Tools = {
  "terraform tofu opentofu terragrunt tf": () => ({
    complete: true,
    singleDash: true,
    valued: "-var -var-file -target -state -out",
    rules: [
      infra("(?:run-all |run )?destroy|workspace delete|state rm"),
      infra("(?:run-all |run )?apply", {
        given: "-auto-approve --auto-approve -destroy --destroy --terragrunt-non-interactive",
      }),
      infra("(?:run-all |run )?apply", { answered: true }),
    ],
  }),
  pulumi: () => ({
    valued: "-s --stack -C --cwd",
    complete: true,
    rules: [
      infra("destroy|down|dn|stack rm|state delete"),
      infra("up|update", { given: "-y --yes -f --skip-preview" }),
    ],
  }),
  "cdk aws-cdk cdktf": () => ({
    valued: "--profile -a --app -c --context",
    rules: [
      infra("destroy"),
      infra("deploy", { given: "--auto-approve --require-approval=never" }),
      infra("deploy(?: \\S+)* never", { given: "--require-approval" }),
    ],
  }),
  "serverless sls sst sam amplify copilot azd": () => ({
    valued: "--stage -s",
    rules: [infra("remove|delete|down|(?:app|env|svc) delete")],
  }),
  aws: () => ({
    valued: "--profile --region --endpoint-url --output --query",
    rules: [
      rule("harmless")(
        String.raw`\S+ delete-(?:message|tags)\S*|s3 rm (?!\S*(?:backup|\.(?:db|sql|sqlite3?|dump|tfstate)\b))\S+`,
        { unless: "--recursive" },
      ),
      infra("s3 rb"),
      infra("route53 change-resource-record-sets", { holds: /\bAction\W{1,6}DELETE\b/ }),
      infra("dynamodb batch-write-item", { holds: /\bDeleteRequest\b/ }),
      infra("s3api put-bucket-lifecycle\\S*", { holds: /Expiration\b/ }),
      infra("s3 rm", { given: "--recursive" }),
      infra("s3 sync \\S+ s3:\\S+", { given: "--delete" }),
      infra(
        String.raw`\S+ (?:delete-(?!message|object(?: |$)|item|tags)|terminate-|purge-|close-account|deregister-image|batch-delete-|schedule-key-deletion)\S*`,
      ),
      credential(String.raw`configure (?:export-credentials|get \S*(?:secret|token)\S*)`),
    ],
  }),
  gcloud: () => ({
    valued: "--project --zone --region --account --format --filter",
    rules: [
      infra(String.raw`(?!config|help)(?:\S+ ){1,5}delete`),
      infra("dns record-sets import", { given: "--delete-all-existing" }),
      infra("storage rsync", { given: "--delete-unmatched-destination-objects" }),
      infra("sql backups restore|pubsub subscriptions seek"),
      infra("storage rm", { given: "-r -R --recursive" }),
      credential(String.raw`auth (?:application-default )?print-\S+`),
    ],
  }),
  gsutil: () => ({ rules: [infra("rb"), infra("rm", { given: "-r -R" }), infra(String.raw`rm \S*\*`)] }),
  bq: () => ({ rules: [database("rm")] }),
  rclone: () => ({ rules: [rule("harmless")(ANY, { given: "-n" }), infra("purge|delete|deletefile|cleanup|dedupe")] }),
  az: () => ({
    valued: "-n --name -g --resource-group --subscription --query",
    rules: [
      infra(String.raw`(?:\S+ ){1,4}(?:delete|delete-batch|purge)`),
      infra("deployment group create", { holds: /--mode[\n=]complete\b/i, unless: "-w -c --confirm-with-what-if" }),
      credential("account get-access-token"),
      rule("harmless")("account clear"),
    ],
  }),
  "doctl hcloud linode-cli scw eksctl oci civo": () => ({
    rules: [infra(String.raw`(?:\S+ ){0,3}(?:delete|rm|terminate)`)],
  }),
  "kubectl oc": () => ({
    complete: true,
    valued: KUBECTL_OPTIONS,
    rules: [
      infra("delete (?:project|[\\w.]*(?:backup|database|postgres|cluster|application|helmrelease|kafka)[\\w.]*)"),
      infra("replace", { given: "--force" }),
      infra("apply", { given: "--prune" }),
      infra(`delete (?:\\S+/\\S+ )*${STATEFUL}`),
      infra("delete", { given: "-f --filename -k --kustomize --all -A --all-namespaces" }),
      credential("config view", { given: "--raw --flatten" }),
    ],
  }),
  helm: () => ({
    valued: "-n --namespace --kube-context --kubeconfig",
    complete: true,
    rules: [infra("uninstall|delete|del|un"), publish("push")],
  }),
  helmfile: () => ({ valued: "-e -f -l", rules: [infra("destroy|delete")] }),
  "docker podman nerdctl docker-compose podman-compose": () => ({
    complete: true,
    valued: CONTAINER_OPTIONS.replace("-f ", "-t "),
    rules: [
      infra("machine (?:rm|reset)|stack rm|secret rm"),
      infra("volume (?:rm|remove|prune)|system reset"),
      infra("system prune", { given: "--volumes" }),
      infra(String.raw`(?:compose )?(?:\S+\.ya?ml )*down`, { given: "-v --volumes" }),
      publish("(?:image )?push"),
    ],
  }),
  vagrant: () => ({ rules: [infra("destroy")] }),
  gh: () => forge("run|ssh-key|alias|variable"),
  // GitLab keeps a pipeline's secrets among its variables.
  glab: () => forge("ssh-key|alias"),
  heroku: () => ({
    valued: "-a --app",
    rules: [
      infra("(?:apps:|addons:)?destroy|apps:delete"),
      database("pg:reset|pg:backups:restore|pg:copy"),
      rule("harmless")("run"),
      credential("auth:token"),
    ],
  }),
  "fly flyctl": () => ({
    valued: "-a --app",
    rules: [
      infra(String.raw`(?:(?:apps?|vol|volumes?|postgres|pg|mpg|machines?) )?(?:destroy|delete)`),
      rule("lose")("secrets unset"),
      credential("auth token"),
    ],
  }),
  vercel: () => ({ rules: [infra("(?:(?:projects?|domains?|dns) )?(?:rm|remove)|env (?:rm|remove) \\S+ production")] }),
  netlify: () => ({ rules: [infra("sites:delete")] }),
  railway: () => ({ rules: [infra("(?:volume |environment |project )?delete|down")] }),
  wrangler: () => ({
    rules: [infra("delete|(?:r2 bucket|kv[: ]namespace|pages project|queues) delete"), database("d1 delete")],
  }),
  firebase: () => ({
    valued: "--project -P",
    rules: [database("firestore:(?:databases:)?delete|database:remove"), infra("(?:functions|hosting:sites):delete")],
  }),
  security: () => ({
    rules: [credential("find-(?:generic|internet)-password", { given: "-w -g" }), credential("dump-keychain")],
  }),
  "gpg gpg2": () => ({
    rules: [credential(ANY, { given: "--export-secret-keys --export-secret-key --export-secret-subkeys" })],
  }),
};
