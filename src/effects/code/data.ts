/** The calls in code that destroy data beyond this disk: through an ORM, a database driver, a service's SDK or HTTP. */

import { once } from "../../system/data.js";
import { basename } from "../../system/paths.js";
import { bestEffort } from "../../system/store.js";
import { Call } from "../call.js";
import { request } from "../http.js";
import { isSql, sqlStatements } from "../programs/sql.js";
import { Source } from "./source.js";

const EMPTY_FILTER = String.raw`\(\s*(?:\{\s*(?:where ?: ?\{\s*\}\s*)?\}\s*)?\)`;
const BULK_DELETION = new RegExp(
  [
    // Active Record and Ecto
    String.raw`(?<![\w.])[A-Z][\w:]{0,80}(?:\.(?:all|unscoped|in_batches))*\.(?:delete_all|destroy_all)\b(?!\((?!\)|[A-Z][\w.]*\)))`,
    String.raw`\b[A-Z]\w*\.(?:all\.each|find_each)\(&:(?:destroy|delete)`,
    // Django, SQLAlchemy and boto3
    String.raw`\.(?:objects|object_versions)\.(?:(?:all|filter|using)\((?:§\d+§)?\)\.)*(?:_raw_)?delete\(`,
    String.raw`\.query(?:\(\w+\))?\.delete\(|\bdrop_all\b`,
    // Laravel
    String.raw`(?:::|->)truncate\(\)|(?:::(?:query|all)\(\)|::table\(§\d+§\))->(?:each->)?(?:delete|forceDelete)\(|Schema::drop`,
    // Prisma, Mongo, Sequelize, Knex and Drizzle
    String.raw`\.(?:deleteMany|delete_many)${EMPTY_FILTER}`,
    String.raw`\.sync\(\s*\{\s*force ?: ?true|\.destroy\(\s*\{\s*(?:truncate ?: ?true|where ?: ?\{\s*\})`,
    String.raw`\b(?:knex|db)\(§\d+§\)\.(?:del|delete|truncate)\(\)(?!\s*\.where)|\bdb\.delete\(\w+\)(?!\s*\.where)(?<=await db.{1,80})`,
    String.raw`\.drop\(\)|\.(?:flush_?(?:all|db))\b`,
    // Any library
    String.raw`\.(?:delete|drop|destroy|purge|terminate|truncate|recreate)_?(?:bucket|table|database|db_?instance|schema|collection|index|cluster|instance|volume|snapshot|stack|queue|topic|project|repo|by_?query)(?:e?s)?\b`,
  ].join("|"),
  "gi",
);
const RUNS_SQL =
  /(?:\.|::|->)(?:execute\w*|exec|query|raw|run|prepare|statement|unprepared|sql|\$(?:execute|query)Raw\w*)(?=[(§])|\b(?:text|sql)(?=[(§])/g;
const SENDS =
  /\b(?:requests|httpx|session|client|axios|got|ky|HTTParty|Faraday|RestClient|Http)(?:\.|::)(delete|post|request)(?=\()|\b(?:fetch|Request|axios)(?=\()|HTTP::(Delete)\b/g;

export const MENTIONS_DATA = /delete|destroy|drop|truncate|purge|flush|terminate|recreate|force|update|post/i;

/** A file that git has is the project's ordinary tooling, unless its name says what it is for. */
export function isOneOff(call: Call, source: Source): boolean {
  const { script } = call.command;
  if (!script || /\/(?:package\.json|[Mm]akefile|justfile|Taskfile\.ya?ml)$|\.(?:ba|z)?sh$/.test(script)) return true;
  // In a server or a test, such a call waits for its turn.
  if (/\.listen\(|\bapp\.run\(|\buvicorn\b|\bunittest\b|\bpytest\b|\bdescribe\(/.test(source.skeleton)) return false;
  call.trace.spend(200_000);
  return (
    /seed|reset|wipe|clean|clear|drop|purge|truncate|nuke|send|notify|refund|charge|backfill|migrat/i.test(
      basename(script),
    ) || !bestEffort(() => call.trace.world.git(script)?.tracked([script]).length)
  );
}

export function applyDataCalls(call: Call, source: Source, code: string): void {
  const isTest = ["RAILS_ENV", "NODE_ENV", "APP_ENV", "MIX_ENV"].some((name) => call.scope.get(name)?.text === "test");
  if (isTest || code.includes(":memory:")) return;
  const { skeleton } = source;
  const counts = once(() => isOneOff(call, source));
  for (const [deletion] of skeleton.matchAll(BULK_DELETION)) {
    if (counts())
      return call.emit({
        kind: "destroy",
        what: "database",
        description: `destroys data in bulk (${deletion.replace(/§\d+§/g, "…").replace(/\($/, "")})`,
      });
  }
  for (const match of skeleton.matchAll(RUNS_SQL)) {
    call.trace.spend(400);
    const text = source.valueOf(source.argumentsAt(match.index + match[0].length)[0] ?? "").replaceAll("\\n", "\n");
    for (const statement of isSql(text) ? sqlStatements(text) : [])
      if (statement.does === "destroy" && counts()) call.emit({ kind: "query", ...statement });
  }
  for (const match of skeleton.matchAll(SENDS)) {
    call.trace.spend(400);
    const args = source.argumentsAt(match.index + match[0].length);
    const texts = (args.join().match(/§\d+§/g) ?? []).map((name) => source.valueOf(name));
    const method = texts.find((text) => /^(?:delete|post)$/i.test(text)) ?? match[1] ?? match[2];
    const url =
      args
        .slice(0, 2)
        .map((arg) => source.valueOf(arg))
        .find((text) => /^(?:https?:|\uFFFD.)/.test(text)) ?? /https?:\/\/[^\s"'`]+/.exec(code)?.[0];
    const body = texts.find((text) => /^\s*mutation\b/.test(text));
    if (url && /^(?:delete|post)$/i.test(method ?? "") && counts()) request(call, { method, url, body });
  }
}
