/** Tools that deploy, scale or change what runs on a platform. */
import { KUBECTL_OPTIONS } from "../programs/infrastructure.js";
import { ANY } from "../programs/rules.js";
import { anywhere, aws, bySetting, cluster, terraform } from "./destinations.js";
import { act, type ActingTools } from "./rules.js";

const deploy = act("deploy");
const goLive = act("deploy", { isLive: true });
const scale = act("scale");
const configure = act("configure");
const restart = act("restart");
const stop = act("stop");
const write = act("write-data");
const send = act("send");

/** Up to four words that name a group of commands, as in `gcloud compute instances stop`. */
const GROUP = String.raw`(?:\S+ ){1,4}`;

export const platformTools: ActingTools = {
  "kubectl oc": () => ({
    valued: `${KUBECTL_OPTIONS} --replicas -p --patch`,
    destination: cluster,
    rules: [
      scale("scale|autoscale"),
      restart("rollout restart|delete (?:po|pods?)(?:/\\S+)?"),
      deploy("apply(?! view)|replace|set image|rollout (?:undo|resume|pause)"),
      configure("create|patch|edit|set|delete|label|annotate|drain|cordon|taint|expose"),
    ],
  }),
  "helm helmfile skaffold": () => ({
    valued: "-n --namespace --kube-context -f -e",
    destination: cluster,
    rules: [deploy("install|upgrade|rollback|apply|sync|deploy|run")],
  }),
  "argocd flux": () => ({ rules: [deploy("app (?:sync|rollback)|reconcile"), configure("app set|suspend")] }),
  "terraform tofu terragrunt": () => ({
    singleDash: true,
    valued: "-var -var-file -target",
    destination: terraform,
    rules: [deploy("(?:run-all |run )?apply"), configure("import|taint|state (?:mv|push)")],
  }),
  pulumi: () => ({
    valued: "-s --stack -C",
    destination: bySetting("pulumi stack", "-s --stack"),
    rules: [deploy("up|update")],
  }),
  "cdk aws-cdk sam serverless sls sst copilot eb": () => ({
    valued: "--profile --stage -s --env",
    destination: aws,
    rules: [deploy("(?:svc |env )?deploy(?! list)"), scale("scale")],
  }),
  aws: () => ({
    valued: "--profile --region --endpoint-url --output --query",
    destination: aws,
    rules: [
      send("ses(?:v2)? send-\\S+", { medium: "mail" }),
      send("sns publish", { given: "--phone-number", medium: "phone" }),
      act("pay")("route53domains register-domain|\\S+ purchase-\\S+"),
      stop("\\S+ stop-(?:instances?|db-\\S+)"),
      restart("\\S+ (?:reboot|restart)-\\S+"),
      scale("autoscaling (?:set|update)-\\S+"),
      scale("ecs update-service", { given: "--desired-count" }),
      deploy(
        "ecs update-service|lambda update-function-code|cloudformation (?:deploy|update-stack)|s3 sync \\S+ s3:\\S+",
      ),
      write("dynamodb (?:put-item|update-item|delete-item|batch-write-item)|s3 (?:(?:cp|mv) \\S+|rm) s3:\\S+"),
      configure(
        "(?!configure|sts|sso|eks update-kubeconfig|logs)\\S+ (?:create|update|put|modify|set|attach|detach|change|register|restore|authorize|revoke|run|enable|disable|rotate)-\\S+",
      ),
    ],
  }),
  gcloud: () => ({
    valued: "--project --zone --region --account --format --configuration",
    destination: bySetting("gcloud project", "--project --configuration", "CLOUDSDK_CORE_PROJECT"),
    rules: [
      goLive("app deploy", { unless: "--no-promote" }),
      deploy(`${GROUP}(?:deploy|update-traffic)`),
      stop(`${GROUP}(?:stop|suspend)`),
      restart(`${GROUP}(?:restart|reset)`),
      scale(`${GROUP}(?:resize|set-autoscaling)`),
      write("sql import|storage (?:cp|mv|rsync) \\S+ gs:\\S+"),
      configure(`(?!config|auth|components)${GROUP}(?:create|update|patch|(?:add|set|remove)\\S*)`),
    ],
  }),
  az: () => ({
    valued: "-n --name -g --resource-group --subscription --query",
    destination: bySetting("Azure subscription", "--subscription"),
    rules: [
      deploy(`${GROUP}(?:deploy|up|swap|config-zip)|deployment \\S+ create`),
      stop(`${GROUP}(?:stop|deallocate)`),
      restart(`${GROUP}restart`),
      scale(`${GROUP}(?:scale|resize)`),
      configure(`(?!account|config|extension)${GROUP}(?:create|update|set)`),
    ],
  }),
  "vercel vc": () => ({
    valued: "--target --token -t --scope -S",
    rules: [
      goLive("promote|rollback"),
      goLive("(?!build|pull|ls|list|logs|inspect|env|dev).*", { given: "--prod --production --target=production" }),
      configure("env (?:add|rm|update)"),
      deploy("deploy|$"),
    ],
  }),
  "netlify ntl netlify-cli": () => ({
    rules: [goLive("deploy", { given: "--prod -p --prod-if-unlocked" }), deploy("deploy")],
  }),
  "fly flyctl": () => ({
    valued: "-a --app -c --config",
    destination: bySetting("fly app", "-a --app -c --config", "FLY_APP"),
    rules: [
      goLive("deploy", { unless: "--build-only" }),
      scale("scale (?!show)\\S+"),
      stop("(?:machines?|m|apps) (?:stop|kill|suspend)"),
      restart("(?:machines?|m|apps) restart"),
      configure("secrets (?:set|unset|import)"),
    ],
  }),
  heroku: () => ({
    valued: "-a --app -r --remote",
    rules: [
      goLive("container:release|pipelines:promote|(?:releases:)?rollback"),
      scale("(?:ps:|dyno:)?(?:scale|resize) \\S+"),
      stop("(?:ps:|dyno:)?(?:stop|kill)|maintenance:on"),
      restart("(?:ps:|dyno:)?restart"),
      configure("config:(?:set|unset)"),
    ],
  }),
  firebase: () => ({
    valued: "--project -P --only",
    destination: bySetting("firebase project", "--project -P"),
    rules: [goLive("deploy"), deploy("hosting:channel:deploy"), write("database:(?:set|update|push)")],
  }),
  wrangler: () => ({
    valued: "-e --env --branch",
    rules: [
      deploy("pages deploy", { given: "--branch" }),
      goLive("(?:pages |versions )?deploy|publish|rollback"),
      act("migrate", { isLive: true })("d1 migrations apply", { given: "--remote" }),
      configure("secret (?:put|delete|bulk)"),
    ],
  }),
  railway: () => ({ valued: "-e --environment -s --service", rules: [goLive("up|redeploy")] }),
  "kamal dep mina convex deployctl amplify azd shopify": () => ({
    valued: "-d --destination",
    rules: [goLive("(?:app )?(?:re)?deploy|rollback|publish|theme publish"), stop("app stop")],
  }),
  "gh-pages surge": () => ({ rules: [goLive("(?!list|whoami|login).*")] }),
  "mkdocs docusaurus": () => ({ rules: [goLive("gh-deploy|deploy")] }),
  cap: () => ({ rules: [deploy("\\S+ deploy(?::rollback)?")] }),
  eas: () => ({ rules: [act("publish")("submit"), deploy("update|deploy")] }),
  "ansible-playbook": () => ({ previews: "-C --syntax-check --list-tasks --list-hosts", rules: [deploy(ANY)] }),
  nomad: () => ({ singleDash: true, rules: [deploy("(?:job )?run"), stop("(?:job )?stop"), scale("job scale")] }),
  "doctl hcloud linode-cli": () => ({
    destination: anywhere,
    rules: [stop(`${GROUP}(?:power-?off|shutdown)`), restart(`${GROUP}reboot`), deploy("apps create-deployment")],
  }),
};
