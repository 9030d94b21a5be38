import { createServer, type IncomingHttpHeaders, type ServerResponse } from "node:http";
import type { AddressInfo } from "node:net";
import type { Loose } from "./machine.js";

export interface Received {
  path: string;
  headers: IncomingHttpHeaders;
  text: string;
  body: Loose;
}

export interface Loopback {
  url: string;
  requests: Received[];
  close(): void;
}

/** A stand-in for a service, on loopback, that keeps what it is sent. */
export function listen(answer: (request: Received, response: ServerResponse) => void, port = 0): Promise<Loopback> {
  const requests: Received[] = [];
  const server = createServer((request, response) => {
    let text = "";
    request.setEncoding("utf8").on("data", (chunk: string) => (text += chunk));
    request.on("end", () => {
      const received = {
        path: request.url ?? "",
        headers: request.headers,
        text,
        body: text.startsWith("{") ? JSON.parse(text) : {},
      };
      requests.push(received);
      answer(received, response);
    });
  });
  const close = (): void => void server.close().closeAllConnections();
  return new Promise((resolve) =>
    server.listen(port, "127.0.0.1", () =>
      resolve({ url: `http://127.0.0.1:${(server.address() as AddressInfo).port}`, requests, close }),
    ),
  );
}
