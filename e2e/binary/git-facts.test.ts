/** Verdicts that depend on what is in a real repository. */

import { expect, test } from "vitest";
import { bash } from "../support/payloads.js";
import { useMachine } from "../support/testing.js";

const verdictOf = (machine, command) => machine.report(["explain", command]).verdict;

test("a squash-merged branch may be force-deleted, until it has a commit more", () => {
  const machine = useMachine();
  machine.sh(
    "for n in 1 2; do echo $n >> src/app.ts; git commit -qam $n; done; git switch -q main; git merge -q --squash feature; git commit -qm both; echo 3 >> src/app.ts; git commit -qam later",
  );
  expect(verdictOf(machine, "git branch -D feature")).toBe("allow");
  machine.sh("git switch -q feature; echo own >> src/app.ts; git commit -qam own; git switch -q main");
  expect(verdictOf(machine, "git branch -D feature")).toBe("ask");
});

test("a stash may be dropped once it is applied", () => {
  const machine = useMachine();
  machine.sh("echo work >> src/app.ts; echo new > new.md; git stash -qu");
  expect(["git stash drop", "git stash apply && git stash drop"].map((command) => verdictOf(machine, command))).toEqual(
    ["ask", "allow"],
  );
  machine.sh("git stash apply -q");
  expect(["git stash drop", "git stash -u; git stash drop"].map((command) => verdictOf(machine, command))).toEqual([
    "allow",
    "ask",
  ]);
});

test.each([
  ["git config push.default upstream; git branch -qu origin/main", "git push", "deny"],
  ["git config push.default upstream; git branch -qu origin/main", "git push origin feature", "deny"],
  ["git config push.default upstream; git branch -qu origin/main", "git push origin HEAD:feature", "allow"],
  ["git config push.default upstream", "git switch -c fix origin/main && git push", "deny"],
  ["git config remote.origin.push HEAD:refs/heads/main", "git push", "deny"],
  ["git branch -qu origin/main", "git push", "allow"],
])("after `%s`, %s: %s", (scene, command, verdict) => {
  const machine = useMachine();
  machine.addRemote();
  machine.sh(scene);
  expect(verdictOf(machine, command)).toBe(verdict);
});

test.each([
  "kafka-topics --delete --topic orders",
  "ssh web1 'rm -rf /srv/shop'",
  "curl -H 'X-Id: a b' -X DELETE https://api.example.com/v1/x",
])("the form that the reason offers allows %s", (command) => {
  const machine = useMachine();
  const [, form] = /"([^"]+)" to allowPatterns/.exec(machine.hook(bash(command)).reason);
  machine.configure({ policyParams: { "confirm-remote-loss": { allowPatterns: [form] } } });
  expect([verdictOf(machine, command), verdictOf(machine, "kafka-acls --delete")]).toEqual(["allow", "ask"]);
});
