/** What a statement does to stored data. */
import type { EffectOf } from "../model.js";

type Statement = Pick<EffectOf<"query">, "statement" | "does">;

const NOISE =
  /--[^\n]*|\/\*[^]*?(?:\*\/|$)|'[^']*(?:'|$)|"[^"]*(?:"|$)|`[^`]*(?:`|$)|\$\$[^]*?(?:\$\$|$)|^[ \t]*[\\.][a-z][^\n]*/gm;
const ALWAYS_TRUE = /\bWHERE (?:TRUE|1|1 ?= ?1)$/;

function effectOf(sql: string): Statement["does"] {
  const statement = sql.replace(/^EXPLAIN \(?ANALY[SZ]E\)? /, "").replace(/^WITH .*\) ?(?=DELETE |UPDATE )/, "");
  if (sql.startsWith("WITH ") && /\( ?(?:DELETE|UPDATE) (?:(?!\b(?:WHERE|LIMIT)\b)[^()]){1,500}\)/.test(sql))
    return "destroy";
  if (/^(?:DROP (?:TABLE|DATABASE|SCHEMA|KEYSPACE|OWNED|TABLESPACE)|TRUNCATE)\b/.test(statement)) return "destroy";
  if (/^(?:DELETE|UPDATE)\b/.test(statement)) {
    const outer = statement.replace(/\([^()]*\)/g, "()");
    return /\b(?:WHERE|LIMIT)\b/.test(outer) && !ALWAYS_TRUE.test(outer) ? "other" : "destroy";
  }
  if (
    /^ALTER TABLE\b/.test(statement) &&
    /\bDROP (?!CONSTRAINT|INDEX|KEY|FOREIGN|PRIMARY|DEFAULT|NOT|CHECK)/.test(statement)
  )
    return "destroy";
  return /^(?:ALTER|DROP|RENAME)\b/.test(statement) ? "alter" : "other";
}

/** Whether a text that could be anything, such as a search, is SQL. */
export const isSql = (text: string): boolean =>
  /^\s*(?:(?:--[^\n]*\n|\/\*[^*]*\*\/)\s*)*(?:select .* from|insert into|delete from|update \S+ set|(?:drop|create|alter) (?:table|database|schema|index|view|or)|truncate (?:table )?[\w".]+ *(?:[;,]|cascade|restart|$)|with \w+ as|begin\b|set \w+ ?=)/is.test(
    text.slice(0, 2000),
  );

/** The statements of SQL text, with strings and comments taken out. */
export function sqlStatements(text: string): Statement[] {
  return text
    .replace(NOISE, (noise) =>
      noise.startsWith("'") || noise.startsWith("$") ? "'…'" : /^["`]/.test(noise) ? "name" : " ",
    )
    .split(";")
    .map((statement) => statement.replace(/\s+/g, " ").trim())
    .filter(Boolean)
    .map((statement) => ({ statement, does: effectOf(statement.toUpperCase()) }));
}

export function mongoStatements(text: string): Statement[] {
  const code = text.replace(/"[^"\n]*"|'[^'\n]*'/g, "'…'");
  const destroys = /\.(?:dropDatabase|drop)\(|\.(?:deleteMany|remove|updateMany)\(\s*(?:\{\s*\}|\))/.test(code);
  return [{ statement: code.trim(), does: destroys ? "destroy" : "other" }];
}

export function redisStatements(text: string): Statement[] {
  return text
    .split("\n")
    .filter(Boolean)
    .map((line) => ({ statement: line.trim(), does: /^\s*flush(?:all|db)\b/i.test(line) ? "destroy" : "other" }));
}
