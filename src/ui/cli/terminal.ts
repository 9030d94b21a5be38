/** What commands print. Foreign text goes through `plain`, so that it cannot drive the terminal. */
import { confirm } from "@inquirer/prompts";
import { createColors } from "picocolors";
import { UserError } from "../../system/data.js";
import { clip, oneLine, printable } from "../../system/text.js";

const { env, stdout, stdin } = process;

export const color = createColors(
  !env.NO_COLOR && (stdout.isTTY ? env.TERM !== "dumb" : Boolean(env.FORCE_COLOR) && env.FORCE_COLOR !== "0"),
);

export const plain = printable;

export const isInteractive = (): boolean => stdin.isTTY && stdout.isTTY;

export const say = (...lines: (string | false | undefined)[]): void =>
  void stdout.write(lines.flatMap((line) => (typeof line === "string" ? [`${line}\n`] : [])).join(""));

export const sayJson = (value: unknown): void => say(printable(JSON.stringify(value, null, 2)));

export const sayWarning = (message: string): void => say(`${color.yellow("!")} ${plain(message)}`);

export const sayDone = (message: string): void => say(`${color.green("✓")} ${plain(message)}`);

const VERDICT_COLORS: Record<string, (text: string) => string> = {
  deny: color.red,
  halt: color.red,
  ask: color.yellow,
  instruct: color.blue,
  replace: color.magenta,
  allow: color.green,
  approve: color.green,
};

export const paint = (verdict: string, width = 0): string =>
  (VERDICT_COLORS[verdict] ?? color.dim)(plain(verdict).padEnd(width));

/** Indents, and on a terminal wraps to its width. */
export function indent(text: string, spaces: number): string {
  const width = stdout.isTTY ? Math.max(30, Math.min(stdout.columns || 100, 110) - spaces) : undefined;
  const wrap = (line: string): string[] =>
    width ? (line.match(new RegExp(`\\S.{0,${width - 1}}(?=\\s|$)|\\S+`, "g")) ?? [""]) : [line];
  return plain(text)
    .split("\n")
    .flatMap(wrap)
    .map((line) => " ".repeat(spaces) + line)
    .join("\n");
}

/** With no terminal there is nobody to ask, and the answer is no. */
export async function askToGoOn(question: string): Promise<boolean> {
  if (!isInteractive())
    throw new UserError("Nothing was changed: there is no terminal to ask in. Add --yes to go ahead.");
  return confirm({ message: question, default: false });
}

export function ago(time: string, now: number): string {
  const seconds = Math.max(0, (now - Date.parse(time)) / 1000);
  const [size, unit] = (
    [
      [86_400, "day"],
      [3600, "hour"],
      [60, "minute"],
    ] as const
  ).find(([length]) => seconds >= length) ?? [1, "second"];
  return new Intl.RelativeTimeFormat("en", { numeric: "auto" }).format(-Math.floor(seconds / size), unit);
}

/** On a terminal one line that is rewritten; elsewhere a line now and then, and none for a short run. */
export function progressBar(doing: string, total: number): { advance(bytes: number): void; clear(): void } {
  const { isTTY } = process.stderr;
  let [done, shown] = [0, Date.now()];
  return {
    advance(bytes) {
      done += bytes;
      if (Date.now() - shown < (isTTY ? 100 : 5000)) return;
      shown = Date.now();
      const share = Math.min(1, done / total);
      const line = `${doing}: ${Math.floor(100 * share)}% of ${Math.ceil(total / 2 ** 20)} MB`;
      process.stderr.write(isTTY ? `\r${"█".repeat(share * 20).padEnd(20, "░")} ${line}` : `${line}\n`);
    },
    clear: () => void (isTTY && process.stderr.write("\r\x1b[K")),
  };
}

/** The first row is the heading. A heading that starts with a space is of numbers, and the last column takes what room is left. */
export function sayTable(rows: readonly (readonly string[])[]): void {
  const cells = rows.map((row) => row.map((cell) => plain(oneLine(cell))));
  const widths = cells[0]!.map((_, at) => cells.reduce((most, row) => Math.max(most, row[at]?.length ?? 0), 0));
  const lines = cells.map((row) =>
    row
      .map((cell, at) => (rows[0]![at]?.startsWith(" ") ? cell.padStart(widths[at]!) : cell.padEnd(widths[at]!)))
      .join("  ")
      .trimEnd(),
  );
  say(
    ...lines
      .map((line) => (stdout.isTTY ? clip(line, stdout.columns || 120) : line))
      .map((line, index) => (index === 0 ? color.bold(line) : line)),
  );
}
