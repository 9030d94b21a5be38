/** Applies the tables that say what tools' subcommands do. */
import { once } from "../../system/data.js";
import type { Call } from "../call.js";
import { nameTable } from "../name-table.js";
import { inList, type Options } from "../options.js";
import { literal, textsOf, type Value } from "../values.js";
import { frameworkTools } from "./frameworks.js";
import { guessLoss } from "./guess.js";
import { infrastructureTools } from "./infrastructure.js";
import { isPreview } from "./previews.js";
import type { Rule } from "./rules.js";
import { serviceTools } from "./services.js";
import { systemTools } from "./system.js";

const tools = once(() => nameTable([infrastructureTools, frameworkTools, systemTools, serviceTools]));

export const hasRules = (program: string): boolean => tools()(program) !== undefined;

const DESCRIPTIONS = {
  database: "destroys a database or its data",
  infrastructure: "can destroy infrastructure or its data",
  system: "would damage or stop this machine",
};

/** A list may name an option alone or as `--name=value`. A value of `false` turns an option off. */
export const isGiven = (options: Options, list: string): boolean =>
  options.given.some(
    ({ name, value }) => (inList(list, name) && value?.text !== "false") || inList(list, `${name}=${value?.text}`),
  );

/** All that a call tells its program: a request may be an argument, a file or the input. */
function requestOf(call: Call): string {
  const files = call.command.args.flatMap((arg) => /(?:^|=)file:\/\/(.+)/.exec(arg)?.[1] ?? []);
  const contents = [call.stdin, ...files.map((file) => call.read(literal(file)))].map((data) => call.textOf(data));
  return [...call.command.args, ...contents].join("\n");
}

export function applies(
  { words, given, unless, answered, holds }: Omit<Rule, "does">,
  options: Options,
  call: Call,
): boolean {
  if (answered && !call.stdin.text.startsWith("y")) return false;
  if ((given && !isGiven(options, given)) || (unless && isGiven(options, unless))) return false;
  if (!new RegExp(`^(?:${words})(?: |$)`).test(options.words.slice(0, 12).join(" ").slice(0, 400))) return false;
  return !holds || holds.test(requestOf(call));
}

/** States the effects that the tables know of. Returns the output if it is a credential. */
export function applySubcommands(call: Call): Value | undefined {
  call.command.inert ||= isPreview(call);
  // `-n` is a dry run to the ext family, and a label to others.
  const { program } = call.command;
  const isExt = program === "mkfs" && /mkfs(?:\.| -t ?)ext\d\b/.test(textsOf(call.words).join(" "));
  const tool = tools()(isExt ? "mke2fs" : program)?.();
  if (!tool) return undefined;
  const options = call.options(tool);
  const rule = tool.rules.find((candidate) => applies(candidate, options, call));
  if (!rule && !tool.complete) guessLoss(call);
  if (!rule || rule.does === "harmless") return undefined;
  const asksForHelp =
    options.words.at(-1) === "help" || (call.args.at(-1)?.text === "-h" && call.command.program !== "shutdown");
  call.command.inert ||= options.dryRun || asksForHelp || options.has("--generate-cli-skeleton");
  const { does } = rule;
  if (does === "credential") return call.produce("credential");
  if (does === "lose")
    call.lose(
      "destroys data that no snapshot holds",
      call.command.args.indexOf(options.words[0] ?? "") + (/ /.test(rule.words) ? 2 : 1),
    );
  else if (does === "publish" || does === "install-global") call.emit({ kind: "package", does });
  else if (does !== "system" || call.scope.remote !== "container")
    call.emit({ kind: "destroy", what: does, description: DESCRIPTIONS[does] });
  return undefined;
}
