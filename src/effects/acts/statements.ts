import { isKnown } from "../model.js";

const SQL =
  /^\s*(?:insert|update|delete|merge|replace|upsert|create(?! temp)|alter|drop|truncate|grant|revoke|call|copy \S+(?: ?\([^)]*\))? from|load data)\b|^\s*with\b[^]*\b(?:insert into|update \S+ set|delete from)\b/i;
const MONGO = /\.(?:insert|update|delete|replace|remove|drop|bulkWrite|create|findOneAnd|findAndModify|rename)\w*\(/;
const REDIS =
  /^\s*(?:m?set(?:ex|nx)?(?! [\w.]+ ?(?:=|to\b))|h(?:m?set|del|incrby)|del|unlink|expire|(?:in|de)cr(?:by)?|[lr](?:push|pop)|[szx](?:add|rem)|flush\w+|config set) \S/i;

/** Whether a statement changes what a database holds. One that cannot be read at all may. */
export const writesData = (statement: string): boolean =>
  SQL.test(statement) ||
  MONGO.test(statement) ||
  REDIS.test(statement) ||
  (statement.length === 1 && !isKnown(statement));

export const changesSchema = (statement: string): boolean => /^\s*(?:create|alter|drop)\b/i.test(statement);
