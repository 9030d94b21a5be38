/** The acts of an HTTP request, whichever program or library sends it. */
import type { Call } from "../call.js";
import { isLocalAddress } from "../hosts.js";
import { isKnown } from "../model.js";
import { wordsIn } from "../verbs.js";
import { findVariables, variablesIn } from "./destinations.js";
import { noteForgeRequest } from "./forges.js";
import type { ActDetail, Medium } from "./model.js";
import { actNamed, mediumOf } from "./names.js";
import { isServiceName, locate } from "./stages.js";

/** Addresses that deliver a message, and whose path does not say so. */
const DELIVERS: Record<Medium, RegExp> = {
  chat: /^hooks\.slack\.com\/|^discord(?:app)?\.com\/api\/(?:v\d+\/)?(?:webhooks|channels\/[^/]+\/messages)|\.webhook\.office\.com\/|^chat\.googleapis\.com\/|^api\.telegram\.org\/[^/]+\/send|^api\.(?:twitter|x)\.com\/2\/tweets|\/api\/v1\/statuses$/,
  mail: /^api\.(?:eu\.)?mailgun\.net\/.*\/messages|^api\.resend\.com\/emails|^api\.postmarkapp\.com\/email|^api\.(?:brevo|sendinblue)\.com\/v3\/smtp\/email|^api\.sparkpost\.com\/.*transmissions|^api\.mailersend\.com\/v1\/email/,
  phone: /^api\.twilio\.com\/.*\/(?:Messages|Calls)|^rest\.nexmo\.com\/sms|^graph\.facebook\.com\/.*\/messages/,
};

/** The POST of a search changes nothing. */
const ONLY_ASKS = /search|(?<!by_)query|graphql|login|token|auth|health|validate|preview|count/i;

/** Whether the key that the command uses is one for a payment service's test mode, or for its live mode. */
export function paymentMode(call: Call, text = call.command.text): "test" | "live" | undefined {
  const key = findVariables(call, [...variablesIn(call), "STRIPE_API_KEY", "STRIPE_SECRET_KEY"])[0]?.value ?? "";
  return (/\b[sr]k_(test|live)_/.exec(`${text} ${key}`) ?? /\$\{?\w*_(TEST)_/.exec(text))?.[1]?.toLowerCase() as
    "test" | "live" | undefined;
}

function actOfAddress(call: Call, host: string, path: string): ActDetail | undefined {
  const medium = (["chat", "mail", "phone"] as const).find((name) => DELIVERS[name].test(host + path));
  if (medium) return { kind: "send", medium };
  const hook = isKnown(host)
    ? []
    : variablesIn(call)
        .filter((name) => name.includes("HOOK"))
        .flatMap(wordsIn);
  if (mediumOf(hook)) return { kind: "send", medium: mediumOf(hook) };
  const words = path.split("/").slice(-3).flatMap(wordsIn);
  const named = actNamed(words, wordsIn(host)) ?? actNamed(["submit", ...words], wordsIn(host));
  // Any shop has an address for orders, and only a broker's moves money by itself.
  return named?.kind === "pay" && words.includes("orders") && !/alpaca|binance|coinbase|kraken|broker|trad/.test(host)
    ? undefined
    : named;
}

export function noteRequest(call: Call, method: string, url: string, body: string): void {
  const [, scheme = "", host = "", path = ""] = /^(?:([a-z]+):\/\/)?(?:[^/@]*@)?([^/?]*)([^?#]*)/i.exec(url) ?? [];
  if (isLocalAddress(url) || isServiceName(host) || host === "") return;
  if (call.scope.endless) call.act({ kind: "loop" });
  if (scheme.startsWith("smtp")) return call.act({ kind: "send", medium: "mail" });
  if (/^(?:GET|HEAD|OPTIONS)$/.test(method) && host !== "api.telegram.org") return;
  if (host === "api.github.com") return noteForgeRequest(call, path, body);
  const located = locate(host, "the address");
  const act = actOfAddress(call, host, path);
  const isMoney = act?.kind === "pay" || act?.kind === "refund";
  if (isMoney && (host.startsWith("paper-") || paymentMode(call) === "test")) return;
  if (act) return call.act({ ...act, ...located, ...(located?.stage === "staging" && { outward: false }) });
  if (located && !ONLY_ASKS.test(path) && isKnown(host)) call.act({ kind: "write-data", ...located });
}
