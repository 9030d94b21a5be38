import { CommanderError } from "commander";
import { asRecord, codeOf, entryOf, messageOf, UserError } from "../../system/data.js";
import { printable } from "../../system/text.js";
import { ALIASES, createProgram } from "./program.js";

function report(error: unknown): number {
  if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : 2;
  const wasCancelled = asRecord(error).name === "ExitPromptError";
  // A system error, such as a full disk, says all there is to say. Anything else is a fault of ours.
  const isExpected = wasCancelled || error instanceof UserError || codeOf(error)?.startsWith("E");
  const text = wasCancelled
    ? "Cancelled. Nothing was changed."
    : isExpected
      ? messageOf(error)
      : String(asRecord(error).stack ?? error);
  process.stderr.write(`${printable(text)}\n`);
  return error instanceof UserError ? error.exitCode : 1;
}

/** Returns the exit code. */
export async function main(typed: string[]): Promise<number> {
  const args = typed.map((arg, index) => (index === 0 && entryOf(ALIASES, arg)) || arg);
  // A reader such as `head` may leave early.
  process.stdout.on("error", () => process.exit(0));
  let exit: number | Promise<number> = 0;
  try {
    createProgram(args, (result) => void (exit = result)).parse(args, { from: "user" });
    return await exit;
  } catch (error) {
    return report(error);
  }
}
