/** Serves the dashboard on loopback, to the holder of its link alone. */
import { randomBytes, timingSafeEqual } from "node:crypto";
import { readFileSync } from "node:fs";
import { serve } from "@hono/node-server";
import { Hono } from "hono";
import { codeOf, UserError } from "../../system/data.js";
import { builtFile } from "../../system/package.js";
import { createApi, type DashboardOptions, hiddenPages, type OpenSetup } from "./api.js";

/** Script and style are inlined, so that every request can carry the token and no cookie is needed. */
function page(nonce: string, hidden: readonly string[]): string {
  const asset = (name: string): string => readFileSync(builtFile(name), "utf8");
  return `<!doctype html><html lang="en"><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1"><title>hook-policy</title><link rel="icon" href="data:,"><style nonce="${nonce}">${asset("dashboard.css")}</style><body data-hidden="${hidden.join()}"><script nonce="${nonce}">${asset("dashboard.js").replaceAll("<!--", "\\x3C!--")}</script></html>`;
}

export function startDashboard(
  open: OpenSetup,
  options: DashboardOptions,
): Promise<{ url: string; closed: Promise<void> }> {
  const wantedPort = options.port;
  const hidden = hiddenPages(open(true).world);
  const token = randomBytes(24).toString("hex");
  const app = new Hono();
  let hosts: string[] = [];

  app.use(async (c, next) => {
    const origin = c.req.header("origin");
    const given = Buffer.from(c.req.header("x-policy-token") ?? c.req.query("token") ?? "");
    // A page elsewhere can point its own name at 127.0.0.1, but cannot forge Host or Origin.
    if (
      !hosts.includes(c.req.header("host") ?? "") ||
      (origin !== undefined && !hosts.some((host) => origin === `http://${host}`))
    )
      return c.text("Forbidden", 403);
    if (given.length !== token.length || !timingSafeEqual(given, Buffer.from(token)))
      return c.text("Open the link that `policy dashboard` printed.", 401);
    c.header("cache-control", "no-store");
    c.header("referrer-policy", "no-referrer");
    c.header("x-content-type-options", "nosniff");
    await next();
  });
  app.get("/", (c) => {
    const nonce = randomBytes(16).toString("hex");
    c.header(
      "content-security-policy",
      `default-src 'none'; script-src 'nonce-${nonce}'; style-src 'nonce-${nonce}'; connect-src 'self'; img-src data:; frame-ancestors 'none'; base-uri 'none'`,
    );
    return c.html(page(nonce, hidden));
  });
  app.route("/api", createApi(open, options));

  return new Promise((resolve, reject) => {
    const server = serve(
      { fetch: app.fetch, hostname: "127.0.0.1", port: wantedPort, overrideGlobalObjects: false },
      ({ port }) => {
        hosts = [`127.0.0.1:${port}`, `localhost:${port}`];
        resolve({
          url: `http://127.0.0.1:${port}/?token=${token}`,
          closed: new Promise((done) => server.on("close", done)),
        });
      },
    );
    server.on("error", (error) =>
      reject(
        codeOf(error) === "EADDRINUSE"
          ? new UserError(`Port ${wantedPort} is taken. Leave out --port to get a free one.`)
          : (error as Error),
      ),
    );
  });
}
