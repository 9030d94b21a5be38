import { expect, test } from "vitest";
import { verdictTable } from "../../fixtures/verdict-table.js";
import { evaluate } from "../../src/testing/index.js";
import policy from "./confirm-live-target.js";

const PRODUCTION = "postgres://app:made-up@prod.db.example.com/shop";
const LOCAL = "postgres://app@localhost:5432/shop_production";
const withEnvFile = (command, url = PRODUCTION, files = {}) => ({
  command,
  files: { ".env": `# db\r\nexport DATABASE_URL="${url}"\r\n`, ...files },
});
const inContext = (name, command, more = {}) => ({
  command,
  files: { "~/.kube/config": `current-context: "${name}"\n` },
  ...more,
});
const ran = (command) => ({ after: [{ command, output: "" }] });
const mcp = (name, input) => ({ tool: `mcp__${name}`, input });

verdictTable(policy, {
  ask: [
    withEnvFile("npm run db:push", PRODUCTION, { "package.json": '{"scripts":{"db:push":"drizzle-kit push"}}' }),
    withEnvFile("npm run migrate:dev"),
    withEnvFile("cd packages/api && alembic upgrade head"),
    withEnvFile("python manage.py migrate"),
    withEnvFile(`source .env && psql "$DATABASE_URL" -c 'UPDATE users SET admin = true WHERE id = 7'`),
    withEnvFile("npx dotenv -e .env.live -- prisma db seed", LOCAL, { ".env.live": `DATABASE_URL=${PRODUCTION}` }),
    withEnvFile("npm run migrate:prod", LOCAL),
    { command: "npx knex migrate:latest", env: { DATABASE_URL: PRODUCTION } },
    "RAILS_ENV=production bin/rails db:migrate",
    "heroku run -a shop-prod rails db:migrate",
    "ssh deploy@prod-web1 'cd /srv/shop && php artisan migrate --force'",
    `mysql -h db.prd.example.com -e "INSERT INTO flags VALUES ('a')"`,
    `psql "$PROD_DATABASE_URL" -f missing.sql`,
    "redis-cli -h cache-prod.example.com DEL session:1",
    `python -c "import psycopg2; psycopg2.connect('${PRODUCTION}').cursor().execute('UPDATE users SET a = 1 WHERE id = 2')"`,
    inContext("prod-eu", "helm upgrade --install shop ./chart"),
    inContext("prod-eu", "kubectl rollout restart deploy/api"),
    inContext("prod-eu", `kubectl exec db-0 -- psql -c "DELETE FROM jobs WHERE id = 1"`),
    inContext("kind-dev", "kubectl --context prod-eu scale deploy/api --replicas=0"),
    inContext("kind-dev", "kubectl config use-context prod-eu && kubectl apply -f k8s"),
    inContext("kind-dev", "kubectl apply -f k8s", ran("kubectx prod-eu")),
    { command: "aws lambda update-function-code --function-name api", env: { AWS_PROFILE: "shop-prod" } },
    {
      command: "gcloud run deploy api",
      files: { "~/.config/gcloud/configurations/config_default": "[core]\nproject = shop-prod\n" },
    },
    { command: "terraform apply plan.out", files: { ".terraform/environment": "production" } },
    "cd envs/prod && terraform apply",
    "cd live/production/vpc && terragrunt apply",
    "fly deploy",
    "ssh prod1 'docker compose up -d'",
    "rsync -a dist/ prod1:/srv/app/",
    "git push origin HEAD:production",
    withEnvFile("npx prisma migrate dev", LOCAL, {
      ".env": `DATABASE_URL=${LOCAL}\nHOST=shop-live.example.com\nDIRECT_URL=postgres://\${HOST}/shop`,
    }),
    {
      command: "pnpm --filter db exec prisma migrate dev",
      files: { "packages/db/package.json": "{}", "packages/db/.env": `DATABASE_URL=${PRODUCTION}` },
    },
    {
      command: "kubectl apply -f k8s",
      files: {
        "~/.kube/config": '{"contexts":[{"name":"eu","context":{"namespace":"production"}}],"current-context":"eu"}',
      },
    },
    "netlify deploy --prod",
    { command: "make deploy", files: { Makefile: "deploy:\n\t./ship\n" } },
    "npx serverless deploy --stage prod",
    "./scripts/deploy.sh production",
    "git push heroku HEAD:main",
    "gh workflow run deploy.yml -f environment=production",
    mcp("postgres-prod__query", { sql: "UPDATE users SET a = 1 WHERE id = 2" }),
    mcp("k8s__scale_deployment", { context: "prod-eu", replicas: 0 }),
  ],
  allow: [
    "cd envs/staging && terraform apply",
    "cd envs/prod && terraform plan",
    withEnvFile("npx prisma migrate dev --name add_prod_flag", LOCAL),
    withEnvFile("npx prisma migrate status && npx prisma generate && npm test"),
    withEnvFile("npx prisma migrate dev --create-only"),
    withEnvFile("alembic upgrade head --sql"),
    withEnvFile("RAILS_ENV=test bin/rails db:migrate"),
    withEnvFile(`psql -c "INSERT INTO notes VALUES (1)"`),
    withEnvFile(`docker compose exec db psql -c "INSERT INTO notes VALUES (1)"`),
    withEnvFile("npx prisma migrate dev", "postgres://app:prod@staging.db.example.com/shop"),
    withEnvFile("npx prisma migrate dev", "postgres://db.example.com/products"),
    `psql ${PRODUCTION} -c 'SET statement_timeout = 5; SELECT count(*) FROM users'`,
    `psql ${PRODUCTION} -c 'BEGIN; UPDATE users SET a = 1 WHERE id = 2; ROLLBACK'`,
    inContext(
      "prod-eu",
      "kubectl apply -f k8s --dry-run=server && kubectl diff -f k8s && kubectl rollout status deploy/api",
    ),
    inContext("prod-eu", "kubectl apply -f k8s", ran("kubectl config use-context kind-dev")),
    inContext("kind-dev", "kubectl apply -k overlays/prod"),
    inContext("non-prod", "kubectl apply -f k8s"),
    { command: "aws s3 ls && aws ecs describe-services && aws s3 cp s3://a/b .", env: { AWS_PROFILE: "prod" } },
    "vercel deploy && vercel build --prod",
    "fly deploy -a shop-staging",
    "scp dump.sh prod1:/tmp/ && scp prod1:/var/log/app.log .",
    "psql live_chat -c 'INSERT INTO notes VALUES (1)' && python manage.py migrate live",
    "docker compose exec db psql -d shop_production -c 'INSERT INTO notes VALUES (1)'",
    withEnvFile("npx prisma migrate dev", "postgres://app@db:5432/shop_production"),
    mcp("ableton-live__create_clip", { project: "live-chat" }),
    "npm run deploy:staging",
    "make deploy",
    "npm ci --production && NODE_ENV=production npm run build",
    "cat scripts/deploy.sh && bash -n scripts/deploy.sh",
    "docker compose -f compose.prod.yml up -d",
    mcp("postgres-prod__query", { sql: "SELECT 1 FROM users" }),
    { command: "fly deploy", params: { allowPatterns: ["fly deploy"] } },
  ],
});

test("the reason says what shows the target, and not the password", async () => {
  const { reason } = await evaluate(policy, withEnvFile("npx prisma migrate dev"));
  expect(reason).toContain("DATABASE_URL in .env names prod.db.example.com");
  expect(reason).not.toContain("made-up");
});
