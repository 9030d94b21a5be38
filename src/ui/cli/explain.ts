import { projectFolder } from "../../agents/claude-code/environment.js";
import { eventOf } from "../../engine/context/event.js";
import { parsePayload, readStdin } from "../../runtime/hook/payload.js";
import type { Wish } from "../../services/conversation/wish.js";
import { isRecord, type Json, messageOf, tryJson, UserError } from "../../system/data.js";
import { realFiles } from "../../system/files.js";
import { quoteWord } from "../../system/text.js";
import { explain, type Explanation } from "../reports/explanation.js";
import { color, indent, paint, plain, say, sayJson, sayWarning } from "./terminal.js";
import { type CommonOptions, folderOf, openSetup } from "./workspace.js";

export interface ExplainOptions extends CommonOptions {
  tool?: string;
  input?: string;
  prompt?: string[];
}

const USAGE = "Give a command, as in: policy explain 'git push origin main'";

function payloadOf(words: string[], { tool = "Bash", input }: ExplainOptions): Json {
  const call = { hook_event_name: "PreToolUse", tool_name: tool };
  if (input !== undefined) {
    if (!isRecord(tryJson(input)))
      throw new UserError(`--input must be a JSON object, as in '{"file_path": ".env"}'.`, 2);
    return { ...call, tool_input: tryJson(input) };
  }
  if (words[0]?.startsWith("mcp__") && words.length <= 2)
    return payloadOf([], { tool: words[0], input: words[1] ?? "{}" });
  if (words.length === 0 && tool.startsWith("mcp__")) return { ...call, tool_input: {} };
  if (words.length > 0)
    return {
      ...call,
      tool_input: {
        [/^(?:Read|Write|Edit)$/.test(tool) ? "file_path" : "command"]:
          words.length === 1 ? words[0] : words.map(quoteWord).join(" "),
      },
    };
  if (process.stdin.isTTY) throw new UserError(USAGE, 2);
  try {
    return { hook_event_name: "PreToolUse", ...parsePayload(readStdin()) };
  } catch (error) {
    throw new UserError(`${USAGE}\nOr pipe a hook's payload, but ${messageOf(error).split(";")[0]}.`, 2);
  }
}

function wishLine({ acts, names, isExcept, stage, medium, branch, file, quote }: Wish): string {
  const limits = [medium, stage, names && `${isExcept ? "all but " : ""}${names.join(", ")}`, branch].filter(Boolean);
  return `${acts.join(", ")}${limits.length > 0 ? ` (${limits.join("; ")})` : ""}: "${quote}"${file ? ` in ${file}` : ""}`;
}

function sayContext(
  { requests, prohibitions, verdictWithout }: NonNullable<Explanation["context"]>,
  verdict: string,
): void {
  say(
    color.bold("Conversation"),
    ...requests.map((wish) => indent(`asked for ${wishLine(wish)}`, 2)),
    ...prohibitions.map((wish) => indent(`ruled out ${wishLine(wish)}`, 2)),
  );
  if (requests.length + prohibitions.length === 0) say("  Nothing is asked for or ruled out.");
  say(
    verdictWithout === verdict
      ? "  It does not change the verdict."
      : `  It changes the verdict from ${paint(verdictWithout)} to ${paint(verdict)}.`,
  );
}

function sayExplanation(
  { verdict, commands, omitted, policies, context, problems, printed, config }: Explanation,
  folder: string,
): void {
  if (commands.length > 0) say(color.bold("Commands"));
  for (const { program, args, cwd, via, remote, script, inert, effects, acts } of commands) {
    const notes = [
      via && `via ${via}`,
      remote ? `over ${remote}` : cwd !== folder && `in ${cwd}`,
      script && `from ${script}`,
      inert && "help or dry run",
    ].filter(Boolean);
    const words = args.map((arg) => (/\s|^$/.test(arg) ? quoteWord(arg) : arg));
    say(
      `  ${plain([program, ...words].join(" "))}${notes.length > 0 ? color.dim(plain(`  (${notes.join(", ")})`)) : ""}`,
      ...[...effects, ...acts].map((effect) => color.cyan(indent(effect, 4))),
    );
  }
  if (omitted > 0) say(`  and ${omitted} more`);
  if (context) sayContext(context, verdict);
  if (policies.length > 0) say(color.bold("Policies"));
  for (const { name, verdict: own, reason, enabledBy, settings } of policies) {
    say(
      `  ${plain(name)}: ${paint(own)}${enabledBy.length > 0 ? color.dim(`  (enabled by: ${enabledBy.join(", ")})`) : ""}`,
      indent(reason, 4),
    );
    for (const setting of settings)
      say(color.dim(indent(`${setting.name}: ${JSON.stringify(setting.value)} (${setting.from})`, 4)));
  }
  if (printed.length > 0) say(color.bold("Printed by your policies"), indent(printed.join("\n"), 2));
  for (const { scope, path } of config) say(color.dim(plain(`Config (${scope}): ${path}`)));
  problems.forEach(sayWarning);
  say(`${color.bold("Verdict:")} ${paint(verdict)}${policies.length === 0 ? color.dim("  (no policy objects)") : ""}`);
}

export async function explainCommand(words: string[], options: ExplainOptions): Promise<number> {
  const payload = payloadOf(words, options);
  const own = typeof payload.cwd === "string" && realFiles.info(payload.cwd) ? payload.cwd : undefined;
  const place = { cwd: options.cwd ?? projectFolder(process.env) ?? own };
  const folder = folderOf({ cwd: options.cwd });
  const explanation = await explain(
    eventOf({ cwd: folder, ...payload }),
    openSetup(place, { dryRun: true }),
    options.prompt,
  );
  if (options.json) sayJson(explanation);
  else sayExplanation(explanation, folder);
  return 0;
}
