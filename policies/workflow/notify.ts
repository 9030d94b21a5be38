import {
  allow,
  asString,
  basename,
  clip,
  type Context,
  definePolicy,
  deliverLater,
  type Delivery,
  lastTurn,
  listSome,
  stepsOf,
  tellUser,
  unique,
} from "../../src/index.js";
import { shown } from "../support/paths.js";

const OCCASIONS = ["finish", "input", "denial", "subagent", "task"];

function summaryOfTurn(ctx: Context<unknown>): string {
  const steps = lastTurn(stepsOf(ctx));
  const tools = steps.flatMap(({ tool }) => tool ?? []);
  const used = unique(tools).map((tool) => `${tool} ×${tools.filter((other) => other === tool).length}`);
  const files = unique(steps.flatMap((step) => step.files)).map((path) => shown(path, ctx));
  const lines = [
    used.length > 0 && `Tools: ${listSome(used, 8)}`,
    files.length > 0 && `Files changed: ${listSome(files, 8)}`,
  ];
  return [clip(ctx.mask((asString(ctx.payload.last_assistant_message) ?? "").slice(0, 8000)), 600), ...lines]
    .filter(Boolean)
    .join("\n");
}

function occasionOf(ctx: Context<unknown>): { occasion: string; headline: string; body: () => string } | undefined {
  const { eventType, payload } = ctx;
  const field = (key: string) => (): string => asString(payload[key]) ?? "";
  const isStop = eventType === "Stop" || eventType === "SubagentStop";
  const refusal = ctx.findings.find(
    ({ decision, observed }) =>
      !observed && (decision === "deny" || decision === "halt" || (isStop && decision === "instruct")),
  );
  if (eventType.startsWith("Pre"))
    return refusal && { occasion: "denial", headline: `was stopped by ${refusal.policy}`, body: () => refusal.reason };
  // A gate has sent the agent back, so it has not finished.
  if (refusal) return undefined;
  if (eventType === "Stop") return { occasion: "finish", headline: "has finished", body: () => summaryOfTurn(ctx) };
  if (eventType === "SubagentStop")
    return { occasion: "subagent", headline: "finished a subagent", body: field("agent_type") };
  if (eventType === "TaskCompleted")
    return { occasion: "task", headline: "completed a task", body: field("task_subject") };
  return payload.notification_type === "auth_success"
    ? undefined
    : { occasion: "input", headline: "needs your input", body: field("message") };
}

const address = (variable: string): { type: "string"; default: string; secret: true; description: string } => ({
  type: "string",
  default: "",
  secret: true,
  description: `Global config only; or set ${variable}`,
});

export default definePolicy({
  name: "notify",
  category: "Workflow",
  description:
    "Tells you when the agent finishes, needs input or is stopped: desktop, speech, Slack, Discord, Telegram or a webhook",
  late: true,
  usesJournal: true,
  match: { events: ["Stop", "Notification", "PreToolUse", "SubagentStop", "TaskCompleted"] },
  params: {
    on: { type: "strings", default: ["finish", "input", "denial"], choices: OCCASIONS, description: "When to notify" },
    desktop: { type: "boolean", default: true, description: "Show a desktop notification" },
    speech: { type: "boolean", default: false, description: "Say it aloud" },
    slackWebhookUrl: address("POLICY_SLACK_WEBHOOK_URL"),
    discordWebhookUrl: address("POLICY_DISCORD_WEBHOOK_URL"),
    telegramBotToken: address("POLICY_TELEGRAM_BOT_TOKEN"),
    telegramChatId: address("POLICY_TELEGRAM_CHAT_ID"),
    telegramApiUrl: address("POLICY_TELEGRAM_API_URL"),
    webhookUrl: address("POLICY_WEBHOOK_URL"),
  },
  examples: { passes: [{ title: "The turn ends, and the notification goes out on the side", event: "Stop" }] },
  fn(ctx) {
    const { params, world } = ctx;
    const found = occasionOf(ctx);
    if (!found || !params.on.includes(found.occasion)) return;
    const setting = (name: Exclude<keyof typeof params, "on" | "desktop" | "speech">): string =>
      world.env[`POLICY_${name.replace(/[A-Z]/g, "_$&").toUpperCase()}`] || params[name];
    const delivery: Delivery = {
      occasion: found.occasion,
      title: `Claude Code ${found.headline} in ${basename(ctx.projectRoot)}`,
      body: clip(ctx.mask(found.body().slice(0, 12_000)), 8000),
      project: ctx.projectRoot,
      session: ctx.session.sessionId,
      channels: {
        desktop: params.desktop,
        speech: params.speech,
        slack: setting("slackWebhookUrl"),
        discord: setting("discordWebhookUrl"),
        webhook: setting("webhookUrl"),
        telegram: {
          token: setting("telegramBotToken"),
          chat: setting("telegramChatId"),
          api: setting("telegramApiUrl"),
        },
      },
    };
    deliverLater(world, delivery);
    const failure = world.state(ctx.session.sessionId).get<string>("notify-failure");
    return failure && ctx.state.first("failure") ? tellUser(failure) : allow(`Notified: ${found.occasion}.`);
  },
});
