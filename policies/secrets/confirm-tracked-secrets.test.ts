import { expect, test } from "vitest";
import { checkExamples } from "../../src/testing/index.js";
import { madeUpToken } from "../support/made-up.js";
import policy from "./confirm-tracked-secrets.js";

const token = madeUpToken();
const files = { "~/debug.log": `Signed in with ${token}\n`, "~/clean.log": "Done\n", "old.txt": token };
const shell = (command) => ({ command, files, env: { NPM_TOKEN: token } });

test("a token asks by whichever way it reaches the file", async () => {
  const fires = [
    'echo "//registry.example.com/:_authToken=$NPM_TOKEN" >> .npmrc',
    "cat > config.ts <<EOF\nexport const token = '$NPM_TOKEN';\nEOF",
    "printenv NPM_TOKEN > token.txt",
    "env > variables.txt",
    "cat ~/debug.log > notes.md",
    "tail -n 5 ~/debug.log | tee -a notes.md",
    "gh auth token > token.txt",
  ].map(shell);
  const passes = [
    "echo '//registry.example.com/:_authToken=${NPM_TOKEN}' >> .npmrc",
    'echo "$UNSET_TOKEN" > token.txt',
    "cat ~/clean.log > notes.md",
    "cat old.txt > new.txt",
    "wc -l ~/debug.log > count.txt",
    "gh auth token > /tmp/token.txt",
  ].map(shell);
  expect(await checkExamples(policy, { fires, passes })).toEqual([]);
});
