import { verdictTable } from "../../fixtures/verdict-table.js";
import policy from "./confirm-outward-act.js";

const mcp = (name, input = {}) => ({ tool: `mcp__${name}`, input });
const inFork = (call) => ({
  ...(typeof call === "string" ? { command: call } : call),
  git: {
    answers: {
      "remote -v": "origin\tgit@github.com:acme/shop.git (push)\nupstream\thttps://github.com/other/shop (push)",
    },
  },
});
const key = (mode) => ({ STRIPE_KEY: `sk_${mode}_${"x".repeat(8)}` });
const REFUND = "curl https://api.stripe.com/v1/refunds -u $STRIPE_KEY: -d charge=ch_1";
const LOOP = "while true; do curl -s https://api.example.com/ping; sleep 1; done";

verdictTable(policy, {
  ask: [
    "echo hello | mail -s hello all@example.org",
    `curl -X POST https://hooks.slack.com/services/a/b/c -d '{"text":"hi"}'`,
    `curl -d '{"text":"hi"}' "$SLACK_WEBHOOK_URL"`,
    "curl https://api.sendgrid.com/v3/mail/send -d @mail.json",
    "aws ses send-email --to all@example.org",
    `python3 -c "import smtplib; smtplib.SMTP('smtp.example.org').sendmail('a', 'b', 'c')"`,
    "node scripts/send-newsletter.js",
    mcp("slack__slack_post_message", { channel: "general" }),
    mcp("gmail__send_draft"),
    { command: REFUND, env: key("live") },
    "stripe refunds create --charge ch_1 --live",
    mcp("bank__create_transfer"),
    "cargo publish",
    "docker push ghcr.io/acme/shop:1",
    "gh release create v1.0.0",
    "gh repo edit --visibility public",
    "aws s3 cp dump.csv s3://files/ --acl public-read",
    "ngrok http 3000",
    mcp("drive__share_file", { type: "anyone" }),
    inFork("gh pr create --repo other/shop --fill"),
    inFork("gh issue comment https://github.com/other/tool/issues/3 -b thanks"),
    inFork("gh api repos/other/tool/issues -f title=x"),
    inFork(mcp("github__add_issue_comment", { owner: "other", repo: "tool" })),
    "gh api -X DELETE repos/acme/shop/branches/main/protection",
    "npx http-server",
    "php -S 0.0.0.0:8000",
    "npm run dev -- --host",
    "ssh web1 'cd /srv/shop && docker compose down'",
    "DOCKER_HOST=ssh://web1 docker stop shop",
    "aws ec2 stop-instances --instance-ids i-1",
    "ansible web -m service -a 'name=nginx state=stopped'",
    `(${LOOP}) &`,
    { input: { command: LOOP, run_in_background: true } },
  ],
  allow: [
    "curl https://slack.com/api/conversations.history",
    `curl -d '{"to":"a"}' localhost:3000/api/send-email`,
    `python3 -c "import smtplib; smtplib.SMTP('localhost', 1025).sendmail('a', 'b', 'c')"`,
    "npx vitest run send-email.test.ts && grep -rn sendMail src",
    mcp("slack__search_messages"),
    mcp("sqs__send_message"),
    { command: REFUND, env: key("test") },
    "stripe refunds create --charge ch_1",
    mcp("stripe__list_refunds"),
    "cargo publish --dry-run && npm pack",
    "docker push localhost:5000/shop",
    "npm publish --registry http://localhost:4873",
    "gh release create v1.0.0 --draft",
    "gh repo create shop --private",
    inFork("gh pr create --fill && gh issue create -R acme/docs -t x && gh issue view 3 -R other/tool"),
    "gh pr merge 4 --squash && gh api repos/acme/shop/branches/main/protection",
    "python3 -m http.server -b localhost",
    "cd dist && python3 -m http.server",
    "docker run shop uvicorn app:api --host 0.0.0.0",
    "docker compose down && pm2 kill",
    "ssh web1 'docker compose down && docker compose up -d'",
    "ssh web1 'systemctl status nginx; kill -0 12'",
    LOOP,
    `nohup timeout 60 sh -c '${LOOP}' &`,
    "(while true; do curl -sf https://api.example.com/ping && break; done) &",
    "(while true; do curl -s localhost:3000; done) &",
    { ...mcp("mail__send_email"), params: { allowTools: ["mcp__mail__*"] } },
  ],
});
