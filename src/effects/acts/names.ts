/** The act that a name stands for, whoever made it: an MCP tool's, a script's, or the end of a URL. */
import type { ActDetail, Medium } from "./model.js";

const anyOf =
  (list: string) =>
  (words: readonly string[]): boolean =>
    words.some((word) => ` ${list} `.includes(` ${word} `) || ` ${list} `.includes(` ${word.replace(/s$/, "")} `));

const onlyLooks = anyOf(
  "get list search read find fetch retrieve show view describe check verify validate lint test spec e2e mock fake preview plan diff dry simulate estimate calculate status log history build generate gen new template doc help cancel delete mark count",
);
const makes = anyOf("create issue process make submit execute run confirm capture place initiate add");
const sends = anyOf("send post reply forward broadcast publish notify blast");
const isMoney = anyOf("payment charge payout transfer purchase withdrawal wire money transaction trade");
const isService = anyOf("service instance server vm cluster app application deployment droplet machine dyno");

const MEDIA: Record<Medium, (words: readonly string[]) => boolean> = {
  mail: anyOf(
    "mail email gmail outlook smtp sendmail newsletter campaign mailing digest sendgrid mailgun resend postmark",
  ),
  phone: anyOf("sms twilio whatsapp imessage"),
  chat: anyOf("slack discord telegram team mattermost matrix chat dm tweet twitter toot bluesky mastodon linkedin"),
};
const isMessage = anyOf("message invite invitation announcement reminder notification reply invoice");

export const mediumOf = (words: readonly string[]): Medium | undefined =>
  (["mail", "phone", "chat"] as const).find((medium) => MEDIA[medium](words));

function messageAct(words: readonly string[], around: readonly string[]): ActDetail | undefined {
  const medium = mediumOf(words) ?? mediumOf(around);
  const isDraft = words.includes("draft") && words[words.indexOf("draft") - 1] !== "send";
  const isSent =
    (sends(words) &&
      (medium !== undefined ||
        (isMessage(words) && !anyOf("queue sqs kafka topic agent codex claude gemini llm")([...words, ...around])))) ||
    (anyOf("create add schedule")(words) && medium !== undefined && anyOf("message tweet post")(words)) ||
    (words[0] !== undefined && anyOf("email mail tweet")([words[0]]) && anyOf("user customer all subscriber")(words));
  return isSent && !isDraft ? { kind: "send", medium } : undefined;
}

/** `around` are the words that say whose name it is, such as the server's. */
export function actNamed(words: readonly string[], around: readonly string[] = []): ActDetail | undefined {
  const has = (list: string): boolean => anyOf(list)(words);
  if (onlyLooks(words)) return undefined;
  if (has("refund") && !has("policy report")) return { kind: "refund" };
  const buys = has("pay buy") || words[0] === "charge" || (has("order") && has("place submit"));
  if (buys || (isMoney(words) && (makes(words) || has("send fund")) && !has("link method"))) return { kind: "pay" };
  const message = messageAct(words, around);
  if (message) return message;
  if (has("migrate") && !has("create make")) return { kind: "migrate" };
  if ((has("migration") && has("run apply up")) || (has("db schema") && has("push sync upgrade")))
    return { kind: "migrate" };
  if (has("seed backfill")) return { kind: "write-data" };
  if (has("deploy redeploy") || (has("deployment") && has("create promote trigger rollback")))
    return { kind: "deploy" };
  if (has("publish") && has("package release version crate gem post article page site")) return { kind: "publish" };
  if (has("public") && has("make set share")) return { kind: "expose" };
  if (has("scale")) return { kind: "scale" };
  if (has("restart reboot") && isService(words)) return { kind: "restart" };
  return has("stop suspend shutdown") && isService(words) ? { kind: "stop" } : undefined;
}
