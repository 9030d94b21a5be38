/** Who may use the dashboard: the holder of its link, or, once there are users, whoever logs in. */

import { createHash, randomBytes } from "node:crypto";
import type { HttpBindings } from "@hono/node-server";
import type { Context, MiddlewareHandler } from "hono";
import { deleteCookie, getCookie, setCookie } from "hono/cookie";
import type { Login } from "../../history/evals/types.js";
import { isSameSecret } from "../../system/compare.js";
import { DAY_MS } from "../../system/store.js";

const MOST_WRONG = 5;
const LOCKED_MS = 300_000;
const SESSION_MS = DAY_MS;

export const isLoopback = (host: string): boolean => /^(?:localhost|127(?:\.\d+){3}|\[?::1\]?)$/.test(host);

export function byToken(token: string): MiddlewareHandler {
  return async (c, next) => {
    // A page elsewhere can point its own name at 127.0.0.1, but cannot forge Host.
    if (!isLoopback((c.req.header("host") ?? "").replace(/:\d+$/, ""))) return c.text("Forbidden", 403);
    return isSameSecret(c.req.header("x-policy-token") ?? c.req.query("token") ?? "", token)
      ? next()
      : c.text("Open the link that `policy dashboard` printed.", 401);
  };
}

const loginForm = (problem: string): string =>
  `<main class="login"><form class="card padded" method="post" action="/login"><h1>hook-policy</h1><label>Username<input name="username" autocomplete="username" autofocus required></label><label>Password<input name="password" type="password" autocomplete="current-password" required></label>${problem && `<p class="problem" role="alert">${problem}</p>`}<button class="primary">Log in</button></form></main>`;

/** `frame` makes a page of some HTML. */
export function byLogin(
  users: readonly Login[],
  frame: (c: Context, body: string) => string,
): MiddlewareHandler<{ Bindings: HttpBindings }> {
  const digestOf = (username: unknown, password: unknown): string =>
    createHash("sha256")
      .update(JSON.stringify([username, password]))
      .digest("hex");
  const digests = users.map(({ username, password }) => digestOf(username, password));
  const sessions = new Map<string, number>();
  const wrong = new Map<string, { count: number; since: number }>();
  return async (c, next) => {
    // Cookies are shared by all the ports of a host.
    const cookie = `policy-${c.env.incoming.socket.localPort}`;
    const session = getCookie(c, cookie) ?? "";
    if (c.req.path === "/logout" && c.req.method === "POST")
      return (sessions.delete(session), deleteCookie(c, cookie), c.redirect("/", 303));
    if (c.req.path !== "/login" || c.req.method !== "POST") {
      if ((sessions.get(session) ?? 0) > Date.now()) return next();
      return c.req.path.startsWith("/api/")
        ? c.json({ error: "Log in first." }, 401)
        : c.html(frame(c, loginForm("")), 401);
    }
    if (Number(c.req.header("content-length") ?? Infinity) > 4096) return c.text("Too large", 413);
    const { username, password } = await c.req.parseBody();
    const address = c.env.incoming.socket.remoteAddress ?? "";
    for (const [other, { since }] of wrong) if (Date.now() - since > LOCKED_MS) wrong.delete(other);
    const count = wrong.get(address)?.count ?? 0;
    if (count >= MOST_WRONG)
      return c.html(frame(c, loginForm("Too many wrong attempts. Try again in five minutes.")), 429, {
        "retry-after": "300",
      });
    if (!digests.some((digest) => isSameSecret(digestOf(username, password), digest))) {
      wrong.set(address, { count: count + 1, since: Date.now() });
      return c.html(frame(c, loginForm("Wrong username or password.")), 401);
    }
    const id = randomBytes(24).toString("hex");
    sessions.set(id, Date.now() + SESSION_MS);
    setCookie(c, cookie, id, { httpOnly: true, sameSite: "Strict", path: "/" });
    return c.redirect("/", 303);
  };
}
