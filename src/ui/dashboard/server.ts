/** Serves the dashboard. */

import { randomBytes } from "node:crypto";
import { readFileSync, watchFile } from "node:fs";
import type { AddressInfo } from "node:net";
import { serve } from "@hono/node-server";
import { type Context, Hono } from "hono";
import { trustPath } from "../../engine/config/trust.js";
import type { EvalOptions } from "../../history/evals/evaluator.js";
import type { Login } from "../../history/evals/types.js";
import { codeOf, messageOf, UserError } from "../../system/data.js";
import { builtFile } from "../../system/package.js";
import { byLogin, byToken, isLoopback } from "./access.js";
import { createApi, hiddenPages, type OpenSetup } from "./api.js";

export interface DashboardOptions {
  port: number;
  /** With none, loopback. */
  host?: string;
  projectsPath?: string;
  users: Login[];
  evals: EvalOptions;
  /** The time between background scans, if there are to be any, and how many sessions each takes. */
  scanSeconds: number;
  scanLimit: number;
  log(message: string): void;
}

const TRUST_POLL_MS = 200;

/** Script and style are inlined, so that a page is one request, which carries the token. */
function frame(c: Context, body: string, script?: string): string {
  const nonce = randomBytes(16).toString("hex");
  const asset = (name: string): string => readFileSync(builtFile(name), "utf8");
  c.header(
    "content-security-policy",
    `default-src 'none'; script-src 'nonce-${nonce}'; style-src 'nonce-${nonce}'; connect-src 'self'; img-src data:; form-action 'self'; frame-ancestors 'none'; base-uri 'none'`,
  );
  const code = script ? `<script nonce="${nonce}">${asset(script).replaceAll("<!--", "\\x3C!--")}</script>` : "";
  return `<!doctype html><html lang="en"><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1"><title>hook-policy</title><link rel="icon" href="data:,"><style nonce="${nonce}">${asset("dashboard.css")}</style>${body}${code}</html>`;
}

export async function startDashboard(
  open: OpenSetup,
  options: DashboardOptions,
): Promise<{ url: string; needsLogin: boolean; closed: Promise<void> }> {
  const { host = "127.0.0.1", port: wantedPort, scanSeconds } = options;
  const hidden = hiddenPages(open(true).world);
  const { api, evaluator } = createApi(open, options);
  try {
    const suite = await evaluator.suite();
    suite.problems.forEach(options.log);
    const users = [...options.users, ...(await suite.users())];
    if (users.some(({ username, password }) => !username || !password))
      throw new UserError("Each user of app.auth needs a username and a password.");
    if (users.length === 0 && !isLoopback(host))
      throw new UserError(
        `--host ${host} would open the dashboard to others, so it needs a user: --auth-user name:password`,
        2,
      );
    const needsLogin = users.length > 0;
    const token = randomBytes(24).toString("hex");
    const app = new Hono();
    app.use(async (c, next) => {
      const origin = c.req.header("origin");
      if (origin !== undefined && origin.replace(/^https?:\/\//, "") !== c.req.header("host"))
        return c.text("Forbidden", 403);
      c.header("cache-control", "no-store");
      c.header("referrer-policy", "same-origin");
      c.header("x-content-type-options", "nosniff");
      await next();
    });
    app.use(needsLogin ? byLogin(users, frame) : byToken(token));
    app.get("/", (c) =>
      c.html(frame(c, `<body data-hidden="${hidden.join()}" data-login="${needsLogin}">`, "dashboard.js")),
    );
    app.route("/api", api);

    const server = serve({ fetch: app.fetch, hostname: host, port: wantedPort, overrideGlobalObjects: false });
    await new Promise((resolve, reject) => server.on("listening", resolve).on("error", reject));
    const scan = (): void =>
      void evaluator
        .scan(options.scanLimit)
        .catch((error: unknown) => options.log(messageOf(error)))
        .then(() => setTimeout(scan, scanSeconds * 1000));
    if (scanSeconds > 0) scan();
    watchFile(trustPath(open(true).world), { interval: TRUST_POLL_MS, persistent: false }, () => {
      evaluator.archive.maskers.forget();
      evaluator.dropRevoked().catch((error: unknown) => options.log(messageOf(error)));
    });
    const address = `http://${host.includes(":") ? `[${host}]` : host}:${(server.address() as AddressInfo).port}/`;
    return {
      url: needsLogin ? address : `${address}?token=${token}`,
      needsLogin,
      closed: new Promise((done) => server.on("close", done)),
    };
  } catch (error) {
    await evaluator.close();
    throw codeOf(error) === "EADDRINUSE"
      ? new UserError(`Port ${wantedPort} is taken. Leave out --port to get a free one.`)
      : error;
  }
}
