/** The command line's grammar and help. */
import { createRequire } from "node:module";
import { Command, Option } from "commander";
import { inList } from "../../effects/options.js";
import { UserError } from "../../system/data.js";
import { builtFile, VERSION } from "../../system/package.js";
import { suggest } from "../../system/text.js";
import { allowCommand } from "./allow.js";
import { configureLlm, type LlmOptions } from "./configure-llm.js";
import { doctor } from "./doctor.js";
import { explainCommand } from "./explain.js";
import { type AddCommand, addHistoryCommands, type Exit, lookingBack } from "./history-commands.js";
import { importPeers } from "./import.js";
import { installHooks, type InstallOptions } from "./install-hooks.js";
import { listHooks } from "./list-hooks.js";
import { log } from "./log.js";
import { newPolicy } from "./new.js";
import { removeHooks } from "./remove-hooks.js";
import { replayCommand } from "./replay.js";
import { serveCommand } from "./serve.js";
import { statusLine } from "./statusline.js";
import { suggestCommand } from "./suggest.js";
import { testPolicies } from "./test.js";
import { trust } from "./trust.js";
import { undo } from "./undo.js";
import { folderOf } from "./workspace.js";
import type * as Mcp from "../mcp/main.js";

interface RootOptions extends InstallOptions, LlmOptions {
  installHooks?: string[] | true;
  removeHooks?: string[] | true;
  listHooks?: true;
  configureLlm?: true;
}

/** What people guess, for the flags. */
export const ALIASES: Record<string, string> = {
  install: "--install-hooks",
  uninstall: "--remove-hooks",
  list: "--list-hooks",
};

const GROUPS = {
  "Set up:": "install uninstall list doctor trust import serve",
  "When a call is stopped, or work is lost:": "explain allow undo",
  "Look back:": "dashboard log sessions usage search scan replay evals traces workflows",
  "Rules of your own:": "new suggest test",
  "Inside the agent:": "mcp statusline",
};

const EXAMPLES = `
Examples:
  policy explain 'git push origin main'    see a verdict; nothing is run
  policy --install-hooks                   choose policies and turn the guard on
  policy doctor                            check that it is on
  policy undo                              get back what a command destroyed`;

function runRoot(options: RootOptions, program: Command): Exit {
  const { args } = program;
  const chosen = [options.installHooks, options.removeHooks, options.listHooks, options.configureLlm].filter(Boolean);
  const wordsOf = (given: string[] | true): string[] => [...(given === true ? [] : given), ...args];
  if (chosen.length > 1)
    throw new UserError("Give only one of --install-hooks, --remove-hooks, --list-hooks and --configure-llm.", 2);
  if (options.installHooks) return installHooks(wordsOf(options.installHooks), options);
  if (options.removeHooks) return removeHooks(wordsOf(options.removeHooks), options);
  const names = [
    ...program.commands.map((command) => command.name()),
    "--install-hooks",
    "--remove-hooks",
    "--list-hooks",
    "--configure-llm",
  ];
  if (args[0] !== undefined)
    throw new UserError(`There is no command "${args[0]}".${suggest(args[0], names)} \`policy --help\` lists them.`, 2);
  if (options.listHooks) return listHooks(options);
  if (options.configureLlm) return configureLlm(options);
  if (Object.keys(options).some((key) => program.getOptionValueSource(key) !== "default"))
    throw new UserError("These options need a command, such as --install-hooks. `policy --help` lists them.", 2);
  program.outputHelp();
  return 0;
}

/** `finish` gets the exit code of the command that ran. */
export function createProgram(argv: readonly string[], finish: (exit: Exit) => void): Command {
  const withCommon = (command: Command): Command =>
    command.option("--cwd <dir>", "work as if started in this folder").option("--json", "print JSON");
  const program = new Command("policy")
    .description("A guard for coding agents: stops what cannot be undone, gives back what can, and lets you look back.")
    .version(VERSION)
    .exitOverride()
    .enablePositionalOptions()
    .helpCommand(true);

  program
    .option("--install-hooks [names...]", "turn the guard on: choose policies, add names, `all`, or `custom <path>`")
    .option("--remove-hooks [names...]", "take the hooks out, or turn off the named policies, or `custom`")
    .option("--list-hooks", "list every policy with its state")
    .option("--scope <scope>", "user (default), project or local; `all` with --remove-hooks")
    .option("--agent <names>", "claude (default), codex, gemini, copilot, opencode, cursor, or all that are found")
    .option("-y, --yes", "with --agent codex: record your trust in the hooks without asking")
    .option(
      "--resident",
      "with --install-hooks: HTTP hooks, which are faster still but refuse calls while the server is down",
    )
    .option("--no-resident", "with --install-hooks: one process for each call, and no server")
    .option("--served", "with --install-hooks: go back to the default, a thin client of the server")
    .option("--statusline", "with --install-hooks: also show the guard's state in Claude Code's status line")
    .option("--filter-output", "with --install-hooks: also take secrets out of the output of commands that fail")
    .option("--no-filter-output", "with --install-hooks: turn that filter off again")
    .option("--no-register", "with --install-hooks: change only the config, as when the plugin brings the hooks")
    .option("--configure-llm", "set the endpoint for verify-intent and ctx.llm")
    .option("--llm-base-url <url>", "with --configure-llm: any OpenAI-compatible endpoint")
    .option("--llm-model <name>", "with --configure-llm: the model")
    .option("--llm-api-key <key>", "with --configure-llm: the key")
    .option("--hook [event]", "what Claude Code runs: judges the payload on stdin");
  withCommon(program)
    .allowExcessArguments()
    .addHelpText("after", EXAMPLES)
    .action((options: RootOptions) => finish(runRoot(options, program)));

  const add: AddCommand = (usage, description, run, parent = program) => {
    const command = parent.command(usage).description(description).allowExcessArguments(false);
    return withCommon(command).action(() => finish(run(command, command.optsWithGlobals<object>() as never)));
  };
  const dashes = argv.indexOf("--");
  const afterDashes = dashes < 0 ? [] : argv.slice(dashes + 1);

  add("explain [command...]", "show the verdict on a command or a piped payload, and why", ({ args }, options) =>
    explainCommand(args, options),
  )
    .showHelpAfterError("Put the command to judge in quotes, as in: policy explain 'rm -rf build'")
    .option("--tool <name>", "the tool that is called (default: Bash)")
    .option("--input <json>", "the tool's input")
    .option(
      "--prompt <text>",
      "what the user said before the call; repeat it for several turns",
      (text, earlier: string[] = []) => [...earlier, text],
    );
  for (const [name, flag] of Object.entries(ALIASES)) program.command(name).description(`the same as ${flag}`);
  add("doctor", "check that the guard is really on", (_, options) => doctor(options))
    .alias("status")
    .option("--fix", "repair our own entries");
  add("allow [id]", "let the last stopped call pass once", ({ args }, options) => allowCommand(args[0], options))
    .option("--list", "show what passes because you approved or allowed it")
    .option("--forget", "ask again: about the entry with this id or branch, or about all of this project's")
    .option("--always", "let exactly this call pass from now on")
    .option("-y, --yes", "do it without asking");
  add("undo [words...]", "bring back what a call or a whole turn destroyed", ({ args }, options) =>
    undo(args.slice(0, args.length - afterDashes.length), afterDashes, options),
  )
    .usage("[options] [id] [paths...]")
    .option("--turn [n]", "take back the latest turn that changed something, or the nth latest")
    .option("--session <id>", "the turns of this conversation only; the start of its id is enough")
    .option("--clean", "with --turn: also remove the files that it made")
    .option("--all", "with --turn: also take back what others have changed since it began")
    .option("--list", "list this project's snapshots, or with paths their versions")
    .option("--diff", "show what would change, line by line")
    .option("-y, --yes", "restore without asking");
  add("log", "show what was judged, newest last", (_, options) => log(options))
    .option(
      "--verdict <verdicts>",
      "deny, ask, instruct, replace, observe, approve, halt or allow; several with commas",
    )
    .option("--event <event>", "such as PreToolUse")
    .option("--policy <name>", "entries in which this policy spoke")
    .option("--project <path>", "a project's folder, or a part of its path")
    .option("--session <id>", "a session's id, or its start")
    .option("--since <time>", "an age such as 2h or 7d, or a date")
    .option("--until <time>", "the same, for the end")
    .option("-n, --limit <count>", "how many entries", "50")
    .option("-f, --follow", "keep printing new entries; with --json, one object a line")
    .option("--stats", "count the entries instead");
  add("replay [paths...]", "run past conversations through today's policies", ({ args }, options) =>
    replayCommand(args, options),
  ).option("--policy <names...>", "try just these policies, enabled or not");
  addHistoryCommands(program, add);
  const drafting = (command: Command): Command =>
    command
      .option("--use-claude", "draft with your own `claude -p` instead of the configured LLM")
      .option("-y, --yes", "save rules without asking");
  drafting(
    lookingBack(
      add("suggest", "propose rules and exceptions from what you refused, corrected and approved", (_, options) =>
        suggestCommand(options),
      ),
    ),
  ).option("--scope <scope>", "project (default) or user");
  add("mcp", "serve the history and the guard's explanations over MCP, on stdio", (_, options) =>
    (createRequire(builtFile("cli.cjs"))("./mcp.cjs") as typeof Mcp).serveMcp(folderOf(options)),
  );
  add("statusline", "print the guard's state for Claude Code's status line", (_, options) => statusLine(options))
    .option("--beside <command>", "print this command's line first")
    .option("--beside-global", "the same for the status line of your global settings");
  drafting(
    add("new [name]", "write a rule of your own, with examples", ({ args }, options) => newPolicy(args[0], options)),
  )
    .option("--from <sentence>", "have a model draft it, then check and replay it")
    .option("--draft <file>", "check and replay this rule, or with - the one on stdin")
    .option("--projects-path <dir>", "replay Claude Code's transcripts from this folder")
    .option("--code", "write a TypeScript policy instead")
    .option("--eval", "write a file of evals instead")
    .option("--scope <scope>", "project (default) or user");
  add("test", "run the examples of your own policies and rules", (_, options) => testPolicies(options)).option(
    "--trust",
    "run this project's code though it is not trusted, as in CI",
  );
  add("trust", "let this project's config run code and loosen your policies", (_, options) => trust(options)).option(
    "--revoke",
    "take that back",
  );
  add("import", "carry over the set-up of claudeye or failproofai", (_, options) => importPeers(options)).option(
    "-y, --yes",
    "do it without asking",
  );
  add("serve", "run the resident server; hooks start it by themselves", (_, options) => serveCommand(options))
    .option("--status", "say whether it is running")
    .option("--stop", "stop it")
    .addOption(new Option("--on-demand").hideHelp());

  const order = Object.values(GROUPS).join(" ").split(" ");
  for (const command of program.commands)
    command.helpGroup(Object.entries(GROUPS).find(([, names]) => inList(names, command.name()))?.[0] ?? "Others:");
  (program.commands as Command[]).sort((a, b) => order.indexOf(a.name()) - order.indexOf(b.name()));
  return program;
}
