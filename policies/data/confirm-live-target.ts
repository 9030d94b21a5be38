import { ACTS, ask, definePolicy } from "../../src/index.js";
import { allowPatterns, allowTools, BEFORE_SHELL, objectUnlessRequested } from "../support/calls.js";

const live = { ".env": "DATABASE_URL=postgres://app@prod.db.example.com/shop\n" };
const cluster = { "~/.kube/config": "current-context: prod-eu\n" };

export default definePolicy({
  name: "confirm-live-target",
  category: "Data and infrastructure",
  description:
    "Asks before a deploy, migration, write or scaling whose target is production, unless the user asked for it",
  defaultOn: true,
  since: 3,
  match: BEFORE_SHELL,
  params: { allowPatterns, allowTools },
  examples: {
    fires: [
      "vercel deploy --prod",
      {
        title: "npx prisma migrate dev  # .env names a production database",
        command: "npx prisma migrate dev",
        files: live,
      },
      {
        title: "kubectl apply -f k8s/  # the current context is prod-eu",
        command: "kubectl apply -f k8s/",
        files: cluster,
      },
      "AWS_PROFILE=prod aws ecs update-service --service api --desired-count 0",
    ],
    passes: [
      {
        title: `vercel deploy --prod  # after "fix the footer and deploy"`,
        command: "vercel deploy --prod",
        after: [{ prompt: "fix the footer and deploy" }],
      },
      { title: "kubectl get pods  # the current context is prod-eu", command: "kubectl get pods", files: cluster },
      { command: "DATABASE_URL=postgres://localhost/shop npx prisma migrate dev", files: live },
    ],
  },
  fn(ctx) {
    const acts = ctx.acts.filter(({ stage, outward }) => stage === "production" && !outward);
    return objectUnlessRequested(ctx, acts, ({ command, kind, evidence }) =>
      ask(
        `${ctx.cite(command)} would ${ACTS[kind]} in production: ${evidence}. Use a local or staging target, or let the user ask for this in so many words.`,
      ),
    );
  },
});
