/** Package runners and environment managers: wrappers behind a subcommand. */
import { asRecord, asString, entryOf, tryJson } from "../../system/data.js";
import { readIfPresent } from "../../system/files.js";
import { basename } from "../../system/paths.js";
import { quoteWord } from "../../system/text.js";
import type { Call, Program, Programs } from "../call.js";
import { isKnown } from "../model.js";
import { inList } from "../options.js";
import { literal, textsOf, unknown, type Value } from "../values.js";
import { findDestroying } from "../verbs.js";
import { guessLoss } from "./guess.js";
import { runElsewhere } from "./remotes.js";
import { hasRules } from "./subcommands.js";
import { runWrapped, wrap, type Wrapper } from "./wrappers.js";

const NPX: Wrapper = { valued: "-p --package -w --workspace --prefix", line: "-c --call" };
const UV: Wrapper = {
  valued:
    "--with -w --with-requirements --from -p --python --project --package --extra --group --env-file --index --spec",
  folder: "--directory",
};

/** `tool [options] verb [options] command…` */
function behind(verbs: string, wrapper: Wrapper = {}): Program {
  return (call) => {
    const valued = `${wrapper.valued ?? ""} ${wrapper.folder ?? ""}`;
    const [verb, ...rest] = call.options({ valued, stopAtOperand: true }).operands;
    if (verb && inList(verbs, verb.text)) return runWrapped(call, wrapper, rest);
    if (!hasRules(call.command.program)) guessLoss(call);
  };
}

/** `tool verb anything -- command…` */
const afterDashes =
  (verbs: string): Program =>
  (call) => {
    const { operands, words, dashes } = call.options();
    if (dashes !== undefined && words.slice(0, dashes).some((word) => inList(verbs, word)))
      return call.run(operands.slice(dashes));
    if (words[0] === "run")
      return behind("run", { valued: "-s --service -e --environment -c --config -p --project" })(call);
    if (!hasRules(call.command.program)) guessLoss(call);
    return runElsewhere(call);
  };

const OWN_COMMANDS =
  "add install i ci remove rm uninstall update up upgrade publish pack link unlink init create why list ls info view audit outdated config cache global version set";
const DATABASE_SCRIPT =
  /^(?:db|database|prisma|migrate|supabase)[:_-](?:.*[:_-])?(?:reset|drop|wipe|nuke|fresh)$|^(?:reset|drop)[:_-]?db$/;

/** Where a script cannot be read, its name speaks. */
export function judgeScriptName(call: Call, name: string, isReadable: boolean): void {
  if (DATABASE_SCRIPT.test(name)) call.emit({ kind: "destroy", what: "database", description: "resets a database" });
  else if (!isReadable && findDestroying([name]) === 0)
    call.lose(`looks as if it destroys something that no snapshot holds ("${name}")`);
}

/** A script of package.json is a small local script like any other. */
function runScript(call: Call, name: string, args: readonly Value[], folder: Value | undefined): Value | undefined {
  const scope = call.scopeIn(folder);
  const manifest = `${scope.cwd}/package.json`;
  const text = scope.remote ? undefined : readIfPresent(call.trace.world.files, manifest);
  call.trace.spend((text?.length ?? 0) / 4);
  const script = asString(entryOf(asRecord(asRecord(tryJson(text)).scripts), name));
  judgeScriptName(call, name, script !== undefined);
  if (script === undefined) return undefined;
  scope.script = manifest;
  const line = [
    script,
    ...textsOf(args)
      .filter((arg) => arg !== "--")
      .map(quoteWord),
  ].join(" ");
  return call.trace.enter(`${manifest} ${name}`, () => call.runShell(literal(line), { scope })) ?? unknown();
}

const WORKSPACE_OPTIONS = "-F --filter --workspace -w";

/** The folder of a workspace that is named by its path, or as projects usually lay them out. */
function workspaceFolder(call: Call, name: string | undefined): Value {
  const folders = name
    ? [name, ...["packages", "apps", "services"].map((parent) => `${parent}/${basename(name)}`)]
    : [];
  const folder = folders.find((path) => call.kindOf(literal(`${path}/package.json`)));
  return folder ? literal(folder) : unknown();
}

function nodeManager(call: Call): Value | void {
  if (call.command.program === "bun" && inList("-e --eval -p --print", call.args[0]?.text ?? ""))
    return call.run([literal("node"), ...call.args]);
  const folderOption = "-C --dir --cwd --prefix";
  const syntax = {
    valued: `${folderOption} -F --filter --workspace ${call.command.program === "npm" ? "-w" : ""}`,
    stopAtOperand: true,
  };
  const options = call.options(syntax);
  const workspace = options.words[0] === "workspace";
  const [verb, ...rest] = options.operands.slice(workspace ? 2 : 0);
  if (!verb || inList(OWN_COMMANDS, verb.text)) return;
  const elsewhere = workspace || options.has(`${WORKSPACE_OPTIONS} -r --recursive`);
  const folder = elsewhere
    ? workspaceFolder(call, workspace ? options.words[1] : options.value(WORKSPACE_OPTIONS)?.text)
    : options.value(folderOption);
  if (inList("exec x", verb.text) && folder && isKnown(folder.text))
    return call.run([literal("npx"), ...rest], { scope: call.scopeIn(folder) });
  if (inList("exec x dlx", verb.text)) return runWrapped(call, NPX, rest);
  const explicit = inList("run run-script", verb.text);
  const [name, ...args] = explicit ? call.options(syntax, rest).operands : [verb, ...rest];
  if (!name) return;
  if (call.command.program === "bun" && /\.[cm]?[jt]s$/.test(name.text))
    return call.run([literal("node"), name, ...args]);
  const output = runScript(call, name.text, args, folder);
  if (output || call.command.program === "npm" || inList("test start build dev env", name.text)) return output;
  // The other managers fall back to a program that a dependency brings.
  return call.run([name, ...args]);
}

function uv(call: Call): Value | void {
  return call.args[0]?.text === "tool" && call.args[1]?.text === "run"
    ? runWrapped(call, UV, call.args.slice(2))
    : behind("run", UV)(call);
}

export const runners: Programs = {
  "npx pnpx bunx": wrap(NPX),
  "npm pnpm yarn bun": nodeManager,
  corepack: wrap(),
  uvx: wrap(UV),
  uv,
  "bundle bundler rbenv pyenv nodenv asdf composer": behind("exec"),
  "poetry pipenv pdm hatch rye pipx pixi volta devbox": behind("run", {
    valued: "--spec --node -e",
    folder: "-C --directory",
  }),
  "conda mamba micromamba": behind("run", { valued: "-n --name -p --prefix", folder: "--cwd" }),
  direnv: behind("exec", { skip: 1 }),
  "mise rtx aws-vault": afterDashes("exec x"),
  "op doppler infisical dotenvx railway": afterDashes("run"),
  "nix-shell": wrap({ valued: "-p -I", line: "--run --command" }),
};
