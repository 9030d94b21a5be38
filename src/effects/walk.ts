/** Walks a script's syntax tree as the shell would run it, without running anything. */
import {
  type Assignment,
  type Case,
  type Command as CommandNode,
  type For,
  parse,
  type ParsedScript,
  type Redirection,
  type SyntaxNode,
} from "unbash";
import { matchesWildcard } from "../system/globs.js";
import { Call, type Interpreter } from "./call.js";
import { expandToValue, expandWord, type Expansion, runSubstitutions } from "./expand.js";
import { invoke } from "./invoke.js";
import { type Command, isKnown, UNKNOWN } from "./model.js";
import { arrayOf } from "./parameters.js";
import { applyRedirects } from "./redirects.js";
import type { Scope } from "./scope.js";
import { absolute } from "./targets.js";
import { LimitError, MAX_SHELL_DEPTH, type Trace } from "./trace.js";
import { concat, EMPTY, literal, unknown, type Value } from "./values.js";

interface Frame {
  trace: Trace;
  scope: Scope;
  /** The text that the nodes' positions refer to. */
  source: string;
  stdin: Value;
  stdout: Value[];
}

const COST_OF_A_NODE = 20;
const MOST_ROUNDS = 256;

export const interpreter: Interpreter = {
  invoke,
  script(trace, scope, source, stdin) {
    trace.spend(source.length);
    return capture({ trace, scope, source, stdin, stdout: [] }, parse(source));
  },
};

function capture(frame: Frame, node: SyntaxNode): Value {
  const stdout: Value[] = [];
  walk(node, { ...frame, stdout });
  return concat(stdout);
}

function describe(node: SyntaxNode, { scope, source }: Frame): Command {
  const { cwd, remote, script, background } = scope;
  return {
    program: "",
    args: [],
    text: source.slice(node.pos, node.end),
    cwd,
    remote,
    script,
    background,
    inert: false,
  };
}

/** Output piped to `>(…)` is only known once the command has run, so such scripts wait in `readers`. */
function siteOf(frame: Frame, command: Command, readers: ParsedScript[] = []): Expansion {
  const { trace, scope } = frame;
  return {
    trace,
    scope,
    command,
    substitute(script, operator) {
      if (!script) return unknown();
      if (operator === ">") return (readers.push(script), literal("/dev/fd/63"));
      const output = trace.nested(() => capture({ ...frame, scope: scope.child() }, script));
      if (operator === "$") return { ...output, text: trimNewlines(output.text) };
      const path = `/dev/fd/${100 + trace.written.size}`;
      trace.written.set(path, output);
      return literal(path);
    },
  };
}

function trimNewlines(text: string): string {
  let end = text.length;
  while (text[end - 1] === "\n") end--;
  return text.slice(0, end);
}

function assignedValue({ name, value, append, index }: Assignment, site: Expansion): Value {
  const before = site.scope.get(name);
  if (value.type === "ArrayValue") {
    const items = [...((append && before?.items) || []), ...value.elements.flatMap((word) => expandWord(word, site))];
    site.trace.spend(items.length * 4);
    return arrayOf(items);
  }
  const expanded = expandToValue(value, site);
  if (index) return (runSubstitutions(index, site), unknown(expanded.origins));
  return append ? concat([before ?? unknown(), expanded]) : expanded;
}

function callFunction(name: string, args: Value[], frame: Frame, command: Command): Value | undefined {
  const { trace, scope } = frame;
  const definition = scope.functionNamed(name);
  if (!definition) return undefined;
  const key = `function ${name}`;
  if (trace.active.has(key) && scope.background) {
    trace.effects.push({ kind: "destroy", what: "system", description: "is a fork bomb", command });
  }
  const { positional } = scope;
  scope.positional = args;
  const output = trace.enter(key, () => capture({ ...frame, source: definition.source }, definition.node.body));
  scope.positional = positional;
  return output ?? unknown();
}

/** Runs `body` between the redirections of its input and of its output. */
function redirected(
  redirects: readonly Redirection[],
  frame: Frame,
  site: Expansion,
  readers: ParsedScript[],
  body: (stdin: Value) => Value,
): void {
  if (redirects.length === 0 && readers.length === 0) return void frame.stdout.push(body(frame.stdin));
  const call = new Call(interpreter, frame.trace, frame.scope, site.command, [], frame.stdin);
  const { stdin, deliver } = applyRedirects(redirects, call, site);
  const output = body(stdin);
  frame.stdout.push(deliver(output));
  for (const script of readers)
    frame.trace.nested(() => walk(script, { ...frame, scope: frame.scope.child(), stdin: output }));
}

function simpleCommand(node: CommandNode, frame: Frame): void {
  const command = describe(node, frame);
  const readers: ParsedScript[] = [];
  const site = siteOf(frame, command, readers);
  const words = node.name ? expandWord(node.name, site) : [];
  for (const arg of node.args) {
    if (arg.type === "Word") for (const field of expandWord(arg, site)) words.push(field);
    else frame.scope.set(arg.name, assignedValue(arg, site));
    if (arg.type === "Assignment") words.push(literal(`${arg.name}=`));
  }
  const assignments = node.prefix.filter((item) => item.type === "Assignment");
  const scope = words.length > 0 && assignments.length > 0 ? frame.scope.child() : frame.scope;
  // `IFS= read line` must still set `line` in this shell.
  const runsIn = words[0]?.text === "read" ? frame.scope : scope;
  for (const assignment of assignments) scope.set(assignment.name, assignedValue(assignment, { ...site, scope }));

  redirected(node.redirects, frame, site, readers, (stdin) => {
    const [name, ...args] = words;
    if (!name) return stdin === frame.stdin ? EMPTY : stdin;
    return (
      callFunction(name.text, args, { ...frame, scope, stdin }, command) ??
      invoke(new Call(interpreter, frame.trace, runsIn, command, words, stdin))
    );
  });
}

function forLoop(node: Pick<For, "name" | "wordlist" | "body">, frame: Frame, site: Expansion): void {
  let values = node.wordlist ? node.wordlist.flatMap((word) => expandWord(word, site)) : frame.scope.positional;
  // A long run of numbers does the same thing each time.
  if (values.length > MOST_ROUNDS && values.every(({ text }) => /^\d+$/.test(text))) values = [unknown()];
  for (const value of values.length > 0 ? values : [unknown()]) {
    frame.scope.set(node.name.value, value);
    walk(node.body, frame);
  }
}

function caseStatement(node: Case, frame: Frame, site: Expansion): void {
  const word = expandToValue(node.word, site);
  const items = node.items.map((item) => ({
    item,
    patterns: item.pattern.map((pattern) => expandToValue(pattern, site).text),
  }));
  const decidable =
    isKnown(word.text) &&
    word.glob === undefined &&
    items.every(({ item, patterns }) => (item.terminator ?? ";;") === ";;" && !/[?[\uFFFD]/.test(patterns.join("")));
  if (!decidable) return items.forEach(({ item }) => frame.scope.maybe(() => walk(item.body, frame)));
  const taken = items.find(({ patterns }) => patterns.some((pattern) => matchesWildcard(pattern, word.text)));
  if (taken) walk(taken.item.body, frame);
}

const FILE_TEST = /^(! )?(?:(?:\[\[?|test) (! )?-[ef]|ls) (["']?)([\w./-]+)\3(?: \]\]?| ?[&2]?>>? ?[^\s>]+){0,3}\s*;?$/;

/** Walks the code that runs when a test has this outcome, knowing the file that it has then found missing. */
function afterTest(test: SyntaxNode, outcome: boolean, { trace, scope, source }: Frame, branch: () => void): void {
  const [, outer, inner, , file] =
    (test.end - test.pos < 200 &&
      "![tl".includes(source.charAt(test.pos)) &&
      FILE_TEST.exec(source.slice(test.pos, test.end))) ||
    [];
  if (!file || outcome === (outer === inner)) return branch();
  trace.missing.push(absolute(trace, scope.cwd, file));
  branch();
  trace.missing.pop();
}

const ALWAYS = /^(?:while\s+(?:true|:|\[+ (?:1|true) \]+|sleep [\w.]+)|until\s+false)\s*[;\n]/;

function isLeftLooping(loop: SyntaxNode, { trace, scope, source }: Frame): boolean {
  if (!scope.background && !trace.isLeftRunning) return false;
  const text = source.slice(loop.pos, loop.end);
  const isTimed = trace.callers.some(({ command }) => command.program.endsWith("timeout"));
  return ALWAYS.test(text) && !/\b(?:break|exit|return)\b/.test(text) && !isTimed;
}

function walk(node: SyntaxNode, frame: Frame): void {
  const { trace, scope } = frame;
  trace.spend(COST_OF_A_NODE);
  const site = (): Expansion => siteOf(frame, describe(node, frame));
  const maybe = (branch: SyntaxNode): void => scope.maybe(() => walk(branch, frame));
  const inBackground = (): Frame => ({ ...frame, scope: Object.assign(scope.child(), { background: true }) });

  switch (node.type) {
    case "Script":
      if (node.errors?.some(({ message }) => message.includes("depth"))) {
        throw new LimitError(`the limit of ${MAX_SHELL_DEPTH} levels of shell within shell`);
      }
      return node.commands.forEach((statement) =>
        walk(statement, node.source ? { ...frame, source: node.source } : frame),
      );
    case "CompoundList":
      return node.commands.forEach((statement) => walk(statement, frame));
    case "Statement":
      return walk(node.command, node.background ? inBackground() : frame);
    case "Command":
      return frame.trace.attempt(() => simpleCommand(node, frame));
    case "AndOr":
      return node.commands.forEach((part, index) => {
        const isElse = node.operators[index - 1] === "||";
        const run = (): void => (isElse ? maybe(part) : walk(part, frame));
        if (index > 0) afterTest(node.commands[index - 1]!, !isElse, frame, run);
        else run();
      });
    case "Pipeline": {
      if (node.commands.length === 1) return walk(node.commands[0]!, frame);
      const output = node.commands.reduce(
        (stdin, stage) => capture({ ...frame, scope: scope.child(), stdin }, stage),
        frame.stdin,
      );
      return void frame.stdout.push(output);
    }
    case "Subshell":
      return walk(node.body, { ...frame, scope: scope.child() });
    case "BraceGroup":
      return walk(node.body, frame);
    case "Coproc":
      return walk(node.body, inBackground());
    case "Redirected": {
      const readers: ParsedScript[] = [];
      const outer = siteOf(frame, describe(node, frame), readers);
      return redirected(node.redirects, frame, outer, readers, (stdin) => capture({ ...frame, stdin }, node.command));
    }
    case "Function":
      return scope.define(node, frame.source);
    case "If":
      for (const { clause, then } of [node, ...node.elif]) {
        walk(clause, frame);
        afterTest(clause, true, frame, () => maybe(then));
      }
      return node.else && afterTest(node.clause, false, frame, () => maybe(node.else!));
    case "While": {
      // `while read line` takes one line in each round.
      const lines =
        frame.stdin.items ??
        (isKnown(frame.stdin.text) ? frame.stdin.text.split("\n").filter(Boolean).map(literal) : []);
      const { endless } = scope;
      scope.endless ||= isLeftLooping(node, frame);
      for (const stdin of lines.length > 1 && lines.length <= MOST_ROUNDS ? lines : [frame.stdin]) {
        walk(node.clause, { ...frame, stdin: lines.length > MOST_ROUNDS ? literal(UNKNOWN) : stdin });
        maybe(node.body);
      }
      scope.endless = endless;
      return;
    }
    case "For":
    case "Select":
      return forLoop(node, frame, site());
    case "ArithmeticFor":
      for (const expression of [node.initialize, node.test, node.update])
        if (expression) runSubstitutions(expression, site());
      return maybe(node.body);
    case "Case":
      return caseStatement(node, frame, site());
    default:
      return runSubstitutions(node, site());
  }
}
