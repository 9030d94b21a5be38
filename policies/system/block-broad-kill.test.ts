import { verdictTable } from "../../fixtures/verdict-table.js";
import policy from "./block-broad-kill.js";

verdictTable(policy, {
  ask: [
    "pkill node",
    "pkill -9 -f node",
    "pkill -KILL python3",
    "killall bash",
    'pkill -u "$USER"',
    "kill $(pgrep node)",
    "pgrep -f java | xargs kill -9",
    "taskkill /F /IM node.exe",
  ],
  allow: [
    "kill -1 4242",
    "kill %1",
    "kill -0 $(pgrep node)",
    "pkill -f vite",
    "pkill -P $$",
    "pgrep node",
    "ps aux | grep 'next dev' | awk '{print $2}' | xargs kill",
    "docker exec app pkill node",
  ],
});
