import { GROUPINGS, type Totals, usageReport } from "../../history/usage/usage.js";
import { formatCost, formatCount } from "../../system/format.js";
import { type HistoryOptions, openArchive, sayProblems, scopeIn } from "./history.js";
import { color, say, sayJson, sayTable, sayWarning } from "./terminal.js";
import { oneOf } from "./workspace.js";

export async function usage(options: HistoryOptions & { by: string }): Promise<number> {
  const archive = openArchive(options);
  const report = await usageReport(archive, oneOf("--by", options.by, GROUPINGS), scopeIn(options));
  sayProblems(archive);
  if (options.json) return (sayJson(report), 0);
  const { by, rows, total } = report;
  if (rows.length === 0) return (say("No usage matches."), 0);
  const rowOf = (name: string, own: Totals): string[] => [
    name,
    ...[own.inputTokens, own.outputTokens, own.cacheWriteTokens, own.cacheReadTokens, own.tokens].map(formatCount),
    formatCost(own),
  ];
  sayTable([
    [by[0]!.toUpperCase() + by.slice(1), " Input", " Output", " Cache write", " Cache read", " Tokens", " Cost"],
    ...rows.map((row) => rowOf(row.key, row)),
    rowOf("Total", total),
  ]);
  say(color.dim(`List prices of ${report.pricesDate}.`));
  if (total.unpricedModels.length > 0)
    sayWarning(
      `${formatCount(total.unpricedTokens)} tokens are unpriced, of ${total.unpricedModels.join(", ")}. Add them to "prices" in the global config.`,
    );
  return 0;
}
