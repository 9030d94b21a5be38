/** Each service's request, in the form and size that it documents. The text can become neither a mention nor markup. */
import { clip } from "../../system/text.js";
import type { Delivery } from "./delivery.js";

export interface Post {
  channel: string;
  url: string;
  body: object;
}

export interface LocalCommand {
  channel: string;
  /** Tried in turn until one is installed. */
  commands: string[][];
}

const escapeEntities = (text: string): string =>
  text.replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;");

/** Escapes, and cuts so that the result fits without ending inside an escape. */
function fit(text: string, escape: (text: string) => string, limit: number): string {
  let length = limit;
  while (escape(clip(text, length)).length > limit) length = Math.floor(length * 0.9);
  return escape(clip(text, length));
}

export function posts({ title, body, occasion, project, session, channels }: Delivery): Post[] {
  const text = body ? `${title}\n${body}` : title;
  const { slack, discord, webhook, telegram } = channels;
  const escapeDiscord = (raw: string): string =>
    raw.replace(/[\\*_~`|>#[\]<-]/g, "\\$&").replace(/@(?=everyone|here)/g, "@\u200b");
  const SUPPRESS_EMBEDS = 4;
  const all: Post[] = [
    // api.slack.com/reference/surfaces/formatting: escape the three control characters; 4,000 characters are advised.
    {
      channel: "Slack",
      url: slack,
      body: { text: fit(text, escapeEntities, 3000), mrkdwn: false, unfurl_links: false },
    },
    // discord.com/developers/docs/resources/webhook#execute-webhook
    {
      channel: "Discord",
      url: discord,
      body: { content: fit(text, escapeDiscord, 2000), allowed_mentions: { parse: [] }, flags: SUPPRESS_EMBEDS },
    },
    // core.telegram.org/bots/api#sendmessage: with no parse_mode the text is plain, but @name would still be a mention.
    {
      channel: "Telegram",
      url:
        telegram.token &&
        `${(telegram.api || "https://api.telegram.org").replace(/\/$/, "")}/bot${telegram.token}/sendMessage`,
      body: {
        chat_id: telegram.chat,
        text: fit(text, (raw) => raw.replace(/(?<!\w)@(?=\w)/g, "@\u200b"), 4096),
        link_preview_options: { is_disabled: true },
      },
    },
    { channel: "the webhook", url: webhook, body: { version: 1, occasion, title, body, project, session } },
  ];
  return all.filter(({ url }) => url !== "");
}

/** The text is always an argument or a variable, never part of a script. */
export function localCommands({ title, body, channels }: Delivery, platform: string): LocalCommand[] {
  const text = clip(body, 300);
  const powershell = (script: string): string[][] => [["powershell.exe", "-NoProfile", "-Command", script]];
  const desktop = {
    darwin: [
      [
        "osascript",
        "-e",
        "on run argv",
        "-e",
        "display notification (item 2 of argv) with title (item 1 of argv)",
        "-e",
        "end run",
        title,
        text,
      ],
    ],
    win32: powershell(
      "Add-Type -A System.Windows.Forms,System.Drawing; $n = [Windows.Forms.NotifyIcon]@{Icon=[Drawing.SystemIcons]::Information; Visible=$true}; $n.ShowBalloonTip(5000, $env:NOTIFY_TITLE, $env:NOTIFY_BODY + ' ', 0); Start-Sleep 5; $n.Dispose()",
    ),
  }[platform] ?? [["notify-send", "--app-name=hook-policy", "--", title, escapeEntities(text)]];
  const speech = {
    darwin: [["say", title.replaceAll("[[", "")]],
    win32: powershell(
      "Add-Type -A System.Speech; [Speech.Synthesis.SpeechSynthesizer]::new().Speak($env:NOTIFY_TITLE)",
    ),
  }[platform] ?? [
    ["spd-say", title],
    ["espeak-ng", title],
    ["espeak", title],
  ];
  return [
    ...(channels.desktop ? [{ channel: "the desktop", commands: desktop }] : []),
    ...(channels.speech ? [{ channel: "speech", commands: speech }] : []),
  ];
}
