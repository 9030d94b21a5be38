import { ask, definePolicy } from "../../src/index.js";
import { allowPatterns, BEFORE_SHELL, notAllowed } from "../support/calls.js";

export default definePolicy({
  name: "confirm-infra-destroy",
  category: "Data and infrastructure",
  description:
    "Asks before destroy, unattended apply, and deleting cloud resources, stateful Kubernetes objects, volumes or hosted apps",
  defaultOn: true,
  match: BEFORE_SHELL,
  params: { allowPatterns },
  examples: {
    fires: [
      "terraform apply -auto-approve",
      "aws s3 rm s3://assets --recursive",
      "kubectl -n shop delete pvc data",
      "docker compose down -v",
    ],
    passes: [
      "terraform plan -destroy",
      "kubectl delete pod web-0",
      "docker compose down",
      "helm uninstall shop --dry-run",
    ],
  },
  fn(ctx) {
    const effect = ctx
      .effectsOf("destroy")
      .filter(notAllowed(ctx))
      .find(({ what }) => what === "infrastructure");
    return (
      effect && ask(`${ctx.cite(effect.command)} ${effect.description}. Show the user a plan or dry run of it first.`)
    );
  },
});
