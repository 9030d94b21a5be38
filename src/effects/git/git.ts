/** Git: its global options, aliases and subcommands. */
import { once } from "../../system/data.js";
import { quoteWord } from "../../system/text.js";
import type { Call, Programs } from "../call.js";
import { isKnown } from "../model.js";
import { nameTable } from "../name-table.js";
import { inList } from "../options.js";
import { absolute } from "../targets.js";
import { concat, filesIn, listing, literal, SOME_FILES, textsOf, type Value } from "../values.js";
import { Git, type Subcommand } from "./context.js";
import { discarding, discardInSubmodules } from "./discard.js";
import { publishing } from "./publish.js";

/** Git ignores an alias that hides one of its own commands, so these need no look-up. */
const WITHOUT_EFFECTS =
  "status log fetch clone init remote tag blame grep describe shortlog ls-remote ls-tree cat-file rev-list merge-base for-each-ref show-ref check-ignore apply mv help version format-patch cherry diff-tree diff-index diff-files name-rev count-objects fsck archive bundle notes lfs sparse-checkout range-diff hash-object update-index merge-tree commit-tree write-tree mktree verify-commit var check-attr";

const others: Record<string, Subcommand> = {
  "ls-files diff"(git) {
    const options = git.call.options({}, git.args);
    if (options.has("--no-index") && !options.has("--quiet --stat --name-only"))
      return git.call.input(options.operands);
    const listsFiles = git.verb === "ls-files" || git.args.some(({ text }) => text === "--name-only");
    return listsFiles ? listing([filesIn(literal(git.folder), SOME_FILES)]) : undefined;
  },
  show({ call, args }) {
    const files = args.flatMap(({ text }) => /^[^-:][^:]*:(.+)/.exec(text)?.[1] ?? []);
    return files.length > 0 ? { ...call.input(files.map(literal)), verbatim: undefined } : undefined;
  },
  credential: ({ call, args }) => (args[0]?.text === "fill" ? call.produce("credential") : undefined),
  "submodule bisect"(git) {
    const { call, args, scope } = git;
    if (git.verb === "submodule") discardInSubmodules(git);
    const start = args.findIndex(({ text }) => inList("foreach run", text));
    if (start >= 0)
      return call.runShell(concat(call.options({ stopAtOperand: true }, args.slice(start + 1)).operands, " "), {
        scope,
      });
  },
};

const subcommands = once(() => nameTable([publishing, discarding, others]));

function runAlias(git: Git): Value | void {
  const { call, verb, settings, scope } = git;
  if (inList(WITHOUT_EFFECTS, verb) || !/^[\w-]+$/.test(verb)) return;
  const inline = settings.findLast((setting) => setting.startsWith(`alias.${verb}=`))?.slice(`alias.${verb}=`.length);
  const alias = inline ?? git.query("config", "--get", `alias.${verb}`);
  if (!alias) return;
  const line = [alias.startsWith("!") ? alias.slice(1) : `git ${alias}`, ...textsOf(git.args).map(quoteWord)].join(" ");
  return call.trace.enter(`git alias ${verb}`, () => call.runShell(literal(line), { scope }));
}

function runGit(call: Call): Value | void {
  const options = call.options({ valued: "-C -c --git-dir --work-tree --namespace --config-env", stopAtOperand: true });
  const [verb, ...args] = options.operands;
  if (!verb || !isKnown(verb.text)) return;
  call.command.inert ||= args[0]?.text === "-h";
  const scope = call.scope.child();
  const gitDir = options.value("--git-dir")?.text.replace(/(?:^|\/)\.git\/?$/, (end) => end.replace(".git", "."));
  const workTree = (options.value("--work-tree") ?? scope.get("GIT_WORK_TREE"))?.text ?? gitDir;
  for (const folder of [...textsOf(options.values("-C")), ...(workTree ? [workTree] : [])])
    scope.cwd = absolute(call.trace, scope.cwd, folder);
  const git = new Git(call, scope, verb.text, args, textsOf(options.values("-c --config-env")));
  return (subcommands()(git.verb) ?? runAlias)(git);
}

export const git: Programs = { git: runGit };
