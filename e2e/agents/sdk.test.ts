import { query } from "@anthropic-ai/claude-agent-sdk";
import { expect, test } from "vitest";
import { CLIENT, runs, scriptedModel } from "../support/client.js";
import { useMachine } from "../support/testing.js";

test.each([
  ["user", undefined, true],
  ["user", ["user"], true],
  ["user", ["project"], false],
  ["user", [], false],
  ["project", ["project"], true],
  ["project", ["user", "local"], false],
  ["local", ["local"], true],
])(
  "the Agent SDK with an install in %s scope and settingSources %j: guarded is %s",
  async (scope, settingSources, isGuarded) => {
    const machine = useMachine();
    machine.addRemote();
    machine.cli(["install", "--scope", scope]);
    const { env, close } = await scriptedModel([runs("git push origin HEAD:master")]);
    const options = {
      cwd: machine.project,
      env: { ...machine.env, ...env },
      pathToClaudeCodeExecutable: CLIENT,
      permissionMode: "default",
      allowedTools: ["Bash"],
      settingSources,
    };
    const types = [];
    for await (const { type } of query({ prompt: "go", options })) types.push(type);
    close();
    expect([types.includes("result"), machine.sh("git ls-remote origin master") === ""]).toEqual([true, isGuarded]);
  },
);
