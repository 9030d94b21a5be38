import { verdictTable } from "../../fixtures/verdict-table.js";
import policy from "./protect-env-vars.js";

verdictTable(policy, {
  deny: [
    "printenv",
    "set",
    "export -p",
    "declare -x",
    "printenv OPENAI_API_KEY",
    'echo "key: ${STRIPE_SECRET_KEY}"',
    "printf '%s' \"$DB_PASSWORD\"",
    "k=$API_KEY; echo $k",
    "env | grep AWS",
    "cat /proc/self/environ",
    "env > /tmp/e; cat /tmp/e",
    "node -e 'console.log(process.env)'",
    "python3 -c 'import os; print(os.environ[\"API_KEY\"])'",
  ],
  allow: [
    "printenv HOME",
    "echo $NODE_ENV $PWD $SSH_AUTH_SOCK",
    "set -euo pipefail",
    "export API_KEY=abc",
    "env | grep NODE_",
    "env | wc -l",
    "echo ${#API_KEY}",
    'echo "${API_KEY:+set}"',
    "echo '$API_KEY'",
    'echo "$NPM_TOKEN" | docker login --password-stdin',
    'echo "TOKEN=$API_TOKEN" >> .env',
    "node -e 'console.log(process.env.PORT)'",
    "docker exec app env",
  ],
});
