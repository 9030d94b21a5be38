/** Database clients: where each takes its statements from. */
import { isWithin } from "../../system/paths.js";
import type { Call, Program, Programs } from "../call.js";
import { isKnown } from "../model.js";
import type { OptionSyntax } from "../options.js";
import { tempFolder } from "../parameters.js";
import { concat, unknown, type Value } from "../values.js";
import { mongoStatements, redisStatements, sqlStatements } from "./sql.js";

interface Client extends OptionSyntax {
  /** Options whose value is a statement, and those whose value is a file of them. */
  inline?: string;
  file?: string;
  /** The operands from this one on are statements. */
  from?: number;
  /** The subcommand that makes the program a client. */
  verb?: string;
  dialect?: typeof sqlStatements;
}

function submit(call: Call, texts: readonly Value[], dialect = sqlStatements): Value {
  for (const text of texts)
    for (const statement of dialect(call.textOf(text))) call.emit({ kind: "query", ...statement });
  return unknown();
}

/** As in `redis-cli --scan | xargs redis-cli del`. A pattern that leaves some keys out is a narrower matter. */
function deletesEveryKey({ trace, command }: Call, [verb, key]: readonly Value[]): boolean {
  if (!/^(?:del|unlink)$/i.test(verb?.text ?? "") || !key || isKnown(key.text)) return false;
  const listing = trace.commands.slice(-10).findLast((other) => other !== command && other.program === command.program);
  const line = listing?.args.join(" ") ?? "";
  return /(?:keys|--pattern) \*(?: |$)/i.test(line) || (line.includes("--scan") && !line.includes("--pattern"));
}

const client =
  ({ inline = "", file = "", from, verb, dialect, ...syntax }: Client): Program =>
  (call) => {
    const options = call.options({ ...syntax, valued: `${inline} ${file} ${syntax.valued ?? ""}` });
    if (verb && !`${options.words.join(" ")} `.startsWith(`${verb} `)) return;
    call.command.inert ||= options.dryRun || options.has("--dry_run");
    const operands = from === undefined ? [] : options.operands.slice(from);
    const files = options.values(file).map((path) => call.read(path));
    return submit(call, [...options.values(inline), ...files, ...operands, call.stdin], dialect);
  };

/** A database in memory or in scratch space holds nothing to lose. */
function embedded(call: Call): Value | void {
  const syntax = { valued: "-cmd -c -separator -nullvalue -init", singleDash: true };
  const [database] = call.options(syntax).operands;
  if (!database || database.text === ":memory:") return;
  const { path } = call.locate(database);
  const { cwd, world } = call.trace.surroundings;
  const scratch = ["/tmp", tempFolder(call.trace)].some((folder) => isWithin(path, call.trace.real(folder)));
  if (scratch && !call.scope.remote && !isWithin(path, cwd) && !isWithin(path, world.home)) return;
  return client({ ...syntax, inline: "-cmd -c", from: 1 })(call);
}

export const databases: Programs = {
  "psql pgcli usql": client({ inline: "-c --command", file: "-f --file", valued: "-h -p -U -d -v -o -F -P" }),
  "mysql mariadb mycli": client({ inline: "-e --execute", valued: "-h -P -u -D -S", attached: "-p" }),
  "sqlite3 sqlite duckdb litecli": embedded,
  "mongosh mongo": client({ inline: "--eval", file: "-f --file", dialect: mongoStatements }),
  "redis-cli valkey-cli keydb-cli"(call) {
    const { operands } = call.options({ valued: "-h -p -a -n -u -s --user --pass --pattern", stopAtOperand: true });
    if (deletesEveryKey(call, operands)) call.emit({ kind: "query", statement: "DEL of every key", does: "destroy" });
    return submit(call, [concat(operands, " "), call.stdin], redisStatements);
  },
  sqlcmd: client({ inline: "-Q -q", file: "-i", valued: "-S -U -P -d" }),
  "clickhouse clickhouse-client snowsql snow": client({ inline: "-q --query", file: "--queries-file -f" }),
  "cockroach cqlsh trino": client({ inline: "-e --execute", file: "-f --file" }),
  bq: client({ verb: "query", from: 1 }),
  turso: client({ verb: "db shell", from: 3 }),
  wrangler: client({ verb: "d1 execute", inline: "--command", file: "--file" }),
  prisma: client({ verb: "db execute", file: "--file" }),
  supabase: client({ verb: "db query", from: 2, file: "-f --file" }),
};
