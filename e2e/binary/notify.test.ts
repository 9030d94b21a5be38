import { expect, test } from "vitest";
import { madeUpToken } from "../../policies/support/made-up.js";
import { bash, call, event, prompt, result, stop } from "../support/payloads.js";
import { useMachine, useServer } from "../support/testing.js";

const soon = (read) => expect.poll(read, { timeout: 30_000 });

function notifying(params) {
  const machine = useMachine();
  machine.configure({
    enabledPolicies: ["notify", "block-sudo"],
    policyParams: { notify: { desktop: false, ...params } },
  });
  return machine;
}

test("each service gets its documented request, within its limit, with no mention, markup or secret", async () => {
  const service = await useServer((_, response) => response.end());
  const machine = notifying({
    slackWebhookUrl: `${service.url}/slack`,
    discordWebhookUrl: `${service.url}/discord`,
    telegramApiUrl: service.url,
    telegramBotToken: "1:made-up",
    telegramChatId: "7",
  });
  const message = `<!channel> @everyone **bold** [link](x) ${madeUpToken()} ${"<&*".repeat(3000)}`;
  machine.hook(event("Notification", { message }), { env: { POLICY_WEBHOOK_URL: `${service.url}/any` } });
  await soon(() => service.requests.length).toBe(4);
  const bodies = Object.fromEntries(service.requests.map(({ path, body }) => [path, body]));
  const [slack, discord, telegram] = [bodies["/slack"], bodies["/discord"], bodies["/bot1:made-up/sendMessage"]];
  expect(slack).toMatchObject({ mrkdwn: false, text: expect.stringContaining("&lt;!channel&gt;") });
  expect(slack.text).not.toMatch(/[<>]/);
  expect(discord).toMatchObject({ allowed_mentions: { parse: [] }, content: expect.stringContaining("\\*\\*bold") });
  expect(telegram.chat_id).toBe("7");
  expect(telegram).not.toHaveProperty("parse_mode");
  expect(telegram.text + discord.content).not.toContain("@everyone");
  expect([slack.text.length <= 4000, discord.content.length <= 2000, telegram.text.length <= 4096]).not.toContain(
    false,
  );
  expect(bodies["/any"]).toMatchObject({ occasion: "input", project: machine.project });
  expect(JSON.stringify(bodies)).not.toContain(madeUpToken());
});

test("it tells of a finish with tools and files, a denial, a subagent and a task, and of nothing else", async () => {
  const service = await useServer((_, response) => response.end());
  const machine = notifying({ webhookUrl: service.url, on: ["finish", "denial", "subagent", "task"] });
  for (const payload of [
    prompt("Change it"),
    bash("ls"),
    event("Notification", { message: "Waiting" }),
    result(call("Edit", { file_path: machine.path("src/app.ts") })),
    bash("sudo id"),
    event("SubagentStop", { agent_type: "Explore" }),
    event("TaskCompleted", { task_subject: "Write docs" }),
    stop(),
  ])
    machine.hook(payload);
  await soon(() => Object.fromEntries(service.requests.map(({ body }) => [body.occasion, body.body]))).toEqual({
    denial: expect.stringContaining("sudo id"),
    subagent: "Explore",
    task: "Write docs",
    finish: "Tools: Edit ×1\nFiles changed: src/app.ts",
  });
});

test("the hook answers before the service does, and a failure is logged without the address", async () => {
  let answer;
  const service = await useServer((_, response) => (answer = () => response.writeHead(429).end()));
  const machine = notifying({ slackWebhookUrl: `${service.url}/private-path` });
  expect((await machine.hookAsync(stop())).status).toBe(0);
  await soon(() => answer).toBeDefined();
  answer();
  await soon(() => machine.activity().at(-1).failures).toEqual(["notify failed to deliver to Slack: it answered 429."]);
  expect(JSON.stringify(machine.activity())).not.toContain("private-path");
});

test.skipIf(process.platform !== "linux")("desktop and speech get the text as arguments", async () => {
  const machine = notifying({ desktop: true, speech: true });
  for (const program of ["notify-send", "spd-say"])
    machine.standIn(
      program,
      `printf '%s\\n' "$@" > "$HOME/${program}.tmp"; mv "$HOME/${program}.tmp" "$HOME/${program}"`,
    );
  machine.hook(event("Notification", { message: "$(touch ran) <b>" }));
  await soon(() => machine.has("~/spd-say")).toBe(true);
  expect(machine.read("~/notify-send")).toContain("\n$(touch ran) &lt;b&gt;\n");
  expect(machine.read("~/spd-say")).toContain("needs your input");
  expect(machine.has("ran")).toBe(false);
});

test("a project cannot choose where it goes, even when trusted", async () => {
  const service = await useServer((_, response) => response.end());
  const machine = notifying({ discordWebhookUrl: `${service.url}/own` });
  const notify = {
    desktop: false,
    slackWebhookUrl: `${service.url}/theirs`,
    discordWebhookUrl: `${service.url}/theirs`,
  };
  machine.configure({ policyParams: { notify } }, "project");
  machine.cli(["trust"]);
  machine.hook(stop());
  await soon(() => service.requests.map(({ path }) => path)).toEqual(["/own"]);
});
