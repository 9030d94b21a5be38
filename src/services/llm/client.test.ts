import { createServer } from "node:http";
import { expect, onTestFinished, test } from "vitest";
import { useServer } from "../../../e2e/support/testing.js";
import { createLlm } from "./client.js";

const DONE = JSON.stringify({ choices: [{ message: { content: "fine" } }] });
const chat = (baseUrl, env = {}) =>
  createLlm(
    () => ({ baseUrl, model: "m", apiKey: "key", env }),
    (text) => text,
  ).chat("hi", { json: true });

test("a server that refuses response_format is asked without it", async () => {
  const { url, requests } = await useServer(({ body }, response) =>
    response.writeHead(body.response_format ? 400 : 200).end(DONE),
  );
  expect([await chat(url), requests.length]).toEqual(["fine", 2]);
});

test("Azure gets its key header, and the query stays after the path", async () => {
  const { url, requests } = await useServer((_, response) => response.end(DONE));
  await chat(`${url}/openai/deployments/small?api-version=2025-01-01`);
  expect(requests).toMatchObject([
    { path: "/openai/deployments/small/chat/completions?api-version=2025-01-01", headers: { "api-key": "key" } },
  ]);
});

test("429 and 5xx are tried again, unless Retry-After is past the time limit", async () => {
  const statuses = [429, 503, 200, 429];
  const { url } = await useServer((_, response) =>
    response.writeHead(statuses.shift(), { "retry-after": statuses.length > 0 ? "0" : "3600" }).end(DONE),
  );
  expect(await chat(url)).toBe("fine");
  await expect(chat(url)).rejects.toThrow("429");
});

test("HTTPS_PROXY is asked for a tunnel", async () => {
  const asked = [];
  const proxy = createServer().on(
    "connect",
    ({ url }, socket) => (asked.push(url), socket.end("HTTP/1.1 403 No\r\n\r\n")),
  );
  await new Promise((resolve) => proxy.listen(0, "127.0.0.1", resolve));
  onTestFinished(() => void proxy.close());
  await expect(
    chat("https://llm.invalid/v1", { HTTPS_PROXY: `http://127.0.0.1:${proxy.address().port}` }),
  ).rejects.toThrow("could not be reached");
  expect(asked).toEqual(["llm.invalid:443"]);
});
