/** What an HTTP request would destroy, whichever program or library sends it. */

import { asRecord, asString, tryJson } from "../system/data.js";
import { bestEffort } from "../system/store.js";
import { noteRequest } from "./acts/requests.js";
import { Call } from "./call.js";
import { hostOf, isLocalAddress } from "./hosts.js";
import { localStoreAt } from "./local-stores.js";
import { isKnown } from "./model.js";
import { isSql, sqlStatements } from "./programs/sql.js";
import { findDestroying, isRemakeable, wordsIn } from "./verbs.js";

export interface Request {
  method?: string;
  url: string;
  body?: string;
}

const decoded = (text: string): string => bestEffort(() => decodeURIComponent(text.replaceAll("+", " "))) ?? text;

/** The first field of a GraphQL mutation that destroys. Quoted arguments are only text. */
export function destroyingMutation(text: string): string | undefined {
  const start = text.search(/(?:^|["'=}]|\\n)\s*mutation\b/);
  const query = start < 0 ? "" : text.slice(start, start + 20_000).replace(/\\"[^"]*\\"|(?<=\w: ?)"[^"]*"/g, "");
  const fields = [...query.slice(query.indexOf("{", 1)).matchAll(/(?<![\w$])([A-Za-z]\w{2,60})\s*\(/g)].map(
    ([, name = ""]) => name,
  );
  return fields.find((name) => findDestroying([name]) === 0);
}

function lossOf({ method = "GET", url, body = "" }: Request): string | undefined {
  const [, path = "", query = ""] = /^(?:[a-z]+:\/\/)?[^/?]*([^?#]*)\??(.*)/is.exec(url) ?? [];
  const names = path.split("/").filter(Boolean);
  if (method === "DELETE" || /\b_method=delete\b/i.test(`${query} ${body}`)) {
    const isTrivial = names
      .slice(-2)
      .some(
        (name) =>
          /^[_a-z]+$/.test(name) &&
          wordsIn(name).some(
            (word) => isRemakeable(word) && !/^(?:image|package|container|route|rule|config|log)/.test(word),
          ),
      );
    return isTrivial ? undefined : "sends DELETE";
  }
  const mutation = destroyingMutation(body);
  if (mutation) return `sends the mutation ${mutation}`;
  const statements = [
    body,
    decoded(/(?:^|&)(?:q|query|sql)=([^&]*)/.exec(`${query}&${body}`)?.[1] ?? ""),
    ...["query", "sql", "statement"].map((key) => asString(asRecord(tryJson(body))[key]) ?? ""),
  ];
  if (statements.some((text) => isSql(text) && sqlStatements(text).some(({ does }) => does === "destroy")))
    return "sends SQL that destroys data";
  // Solr takes its commands by GET too.
  if ((method === "GET" && names[0] !== "solr") || method === "HEAD") return undefined;
  if (/^\s*\{\s*"delete"\s*:|<delete>\s*<query>/.test(body || decoded(query))) return "sends a delete-by-query";
  if (/\bMATCH \(\w+\) DETACH DELETE\b/i.test(body)) return "sends a query that deletes every node";
  if (/\/(?:deleterange|doFlush)$|\/api\/v\d\/reset$/.test(path)) return `calls ${names.at(-1)}`;
  const action = [names.at(-1) ?? "", /(?:^|&)action=(\w+)/i.exec(`${query}&${body}`)?.[1] ?? ""].find(
    (name) => /^[\w.:-]+$/.test(name) && findDestroying([name]) === 0,
  );
  return action && !/cache|session/i.test(path) ? `calls ${action}` : undefined;
}

export function request(call: Call, { method, url, body }: Request): void {
  noteRequest(call, method?.toUpperCase() ?? "GET", url, body?.slice(0, 100_000) ?? "");
  // Over ssh, localhost is that machine.
  const isLocal = isLocalAddress(url) && call.scope.remote !== "ssh";
  const store = isLocal ? localStoreAt(url) : undefined;
  if (isLocal && !store) return;
  const loss = lossOf({ method: method?.toUpperCase(), url, body: body?.slice(0, 100_000) });
  const host = hostOf(url);
  const place = store ?? (host && isKnown(host) ? host : "another machine");
  if (loss) call.lose(`${loss} to ${place}, where nothing is saved`);
}
