/** Requests to outside services. */

import type { Env } from "./exec.js";
import { lazy } from "./lazy.js";
import { pause } from "./time-limit.js";

const MOST_TRIES = 3;

/** Like `fetch`, but through `HTTPS_PROXY` and its kin, which Node's own ignores. It follows no redirect. */
export function fetchVia(env: Env, url: string, init: RequestInit): Promise<Response> {
  const [httpProxy, httpsProxy, noProxy] = ["http_proxy", "https_proxy", "no_proxy"].map(
    (name) => env[name] || env[name.toUpperCase()] || "",
  );
  const { protocol, hostname } = new URL(url);
  const proxy = (protocol === "https:" && httpsProxy) || httpProxy;
  const isDirect = noProxy
    ?.split(/[\s,]+/)
    .some(
      (entry) => entry === "*" || (entry !== "" && `.${hostname}`.endsWith(`.${entry.replace(/^\*?\.|:\d+$/g, "")}`)),
    );
  if (!proxy || isDirect) return fetch(url, { redirect: "error", ...init });
  const undici = lazy.undici();
  const dispatcher = new undici.ProxyAgent(proxy.includes("://") ? proxy : `http://${proxy}`);
  return undici.fetch(url, { redirect: "error", ...(init as object), dispatcher }) as unknown as Promise<Response>;
}

/** Tries again after 429 and 5xx, when `Retry-After` says, if that is before the deadline. */
export async function withRetries(send: () => Promise<Response>, deadline: number): Promise<Response> {
  for (let tries = 1; ; tries++) {
    const response = await send();
    const after = response.headers.get("retry-after") ?? "";
    const waitMs = /^[\d.]+$/.test(after) ? Number(after) * 1000 : Date.parse(after) - Date.now() || 500 * tries;
    if ((response.status !== 429 && response.status < 500) || tries === MOST_TRIES || Date.now() + waitMs >= deadline)
      return response;
    await response.body?.cancel();
    await pause(waitMs);
  }
}
