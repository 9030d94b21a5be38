import { once } from "../system/data.js";
import { matchesWildcard } from "../system/globs.js";
import { basename } from "../system/paths.js";
import { noteCommand } from "./acts/commands.js";
import type { Call, Program } from "./call.js";
import { git } from "./git/git.js";
import { isKnown, UNKNOWN } from "./model.js";
import { nameTable } from "./name-table.js";
import { applyPosting } from "./posting.js";
import { builtins } from "./programs/builtins.js";
import { consoles } from "./programs/consoles.js";
import { databases } from "./programs/databases.js";
import { fileTools } from "./programs/file-tools.js";
import { filters } from "./programs/filters.js";
import { find } from "./programs/find.js";
import { guessLoss, guessWrapped, isHarmless } from "./programs/guess.js";
import { interpreters, runFile } from "./programs/interpreters.js";
import { mirrors } from "./programs/mirrors.js";
import { network } from "./programs/network.js";
import { recipes } from "./programs/recipes.js";
import { remotes, runElsewhere } from "./programs/remotes.js";
import { runners } from "./programs/runners.js";
import { search } from "./programs/search.js";
import { applySubcommands, hasRules } from "./programs/subcommands.js";
import { system } from "./programs/system.js";
import { windows } from "./programs/windows.js";
import { wrappers } from "./programs/wrappers.js";
import { foreignOrigins, textsOf, unknown, type Value } from "./values.js";

const programs = once(() =>
  nameTable([
    builtins,
    wrappers,
    runners,
    recipes,
    consoles,
    remotes,
    mirrors,
    interpreters,
    fileTools,
    filters,
    search,
    find,
    network,
    databases,
    system,
    windows,
    git,
  ]),
);

/** `/usr/bin/python3.12` is `python`, and `prisma@5` is `prisma`. */
function programName(word: string): string {
  const name = word.slice(Math.max(word.lastIndexOf("/"), word.lastIndexOf("\\")) + 1);
  if (/^[a-z]+$/.test(name)) return name;
  // macOS and Windows find `RM` and `Git.exe` too.
  return name
    .toLowerCase()
    .replace(/\.(?:exe|cmd)$|(?<=.)@[^@]*$/, "")
    .replace(/^(python|pip|ruby|perl|php)[\d.]+$/, "$1")
    .replace(/^mkfs\..*/, "mkfs");
}

function runWrapped(call: Call, wrapper: readonly string[]): Value | void {
  const rest = call.words.slice(wrapper.length);
  const dashes = rest[0]?.text.startsWith("-") ? rest.findIndex(({ text }) => text === "--") : -1;
  return call.run(dashes >= 0 ? rest.slice(dashes + 1) : call.options({ stopAtOperand: true }, rest).operands);
}

function usersWrapper(call: Call): readonly string[] | undefined {
  const { program, args } = call.command;
  const words = [program, ...args];
  return call.trace.surroundings.wrappers?.find(
    (prefix) =>
      prefix.length > 0 &&
      prefix.length < words.length &&
      prefix.every((word, at) => matchesWildcard(at === 0 ? programName(word) : word, words[at] ?? "")),
  );
}

/** If our entry finds no command in it, the user may still have named this form as a wrapper. */
function knownProgram(call: Call, program: Program): Value | void {
  const { commands } = call.trace;
  const output = program(call);
  const wrapper = commands.at(-1) === call.command ? usersWrapper(call) : undefined;
  const wrapped = wrapper && !wrapper[0]?.includes("*") ? runWrapped(call, wrapper) : undefined;
  return output ?? wrapped;
}

/** A program that we have no entry for: a user's wrapper, a local script, or something with no known effects. */
function otherProgram(call: Call): Value | void {
  const wrapper = usersWrapper(call);
  if (!wrapper) return unknownProgram(call);
  const output = runWrapped(call, wrapper);
  // A pattern may fit programs that are no wrappers, so these are judged as themselves too.
  return wrapper[0]?.includes("*") ? (unknownProgram(call) ?? output) : output;
}

function unknownProgram(call: Call): Value | void {
  const { program } = call.command;
  const [name] = call.words;
  call.options();
  // A tool that the tables know means something of its own by `rm`.
  const launched = isHarmless(program)
    ? undefined
    : (runElsewhere(call) ?? (hasRules(program) ? undefined : guessWrapped(call)));
  if (launched) return launched;
  if (!hasRules(program) && isKnown(program))
    guessLoss(call, /[a-z][A-Z]|-[A-Z]/.test(name?.text ?? "") ? basename(name?.text ?? "") : program);
  if (name?.text.includes("/") && isKnown(name.text)) return runFile(call, name);
}

function runProgram(call: Call): Value | void {
  call.trace.callers.push(call);
  try {
    const secret = applySubcommands(call);
    const program = programs()(call.command.program);
    const output = program ? knownProgram(call, program) : otherProgram(call);
    return secret ?? output;
  } finally {
    call.trace.callers.pop();
  }
}

/** Records a command and lets its program state its effects. Returns what it prints. */
export function invoke(call: Call): Value {
  const { command, trace, words } = call;
  const name = words[0] ?? unknown();
  command.program = programName(name.text);
  command.args = textsOf(call.args);
  trace.spend(words.length * 2 + call.stdin.origins.length);
  trace.commands.push(command);
  if (name.text === UNKNOWN) call.flow("execute", name);

  const earlier = trace.effects.length;
  const output = runProgram(call);
  applyPosting(call);
  noteCommand(
    call,
    trace.effects.slice(earlier).filter((effect) => effect.command === command),
    !programs()(command.program) && !isHarmless(command.program),
  );
  return output ?? unknown(foreignOrigins(call.stdin));
}
