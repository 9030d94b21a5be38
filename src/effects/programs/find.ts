/** `find` and `fd`: which files they reach, and what they do to them. */
import type { Call, Programs } from "../call.js";
import { inList } from "../options.js";
import { concat, filesIn, listing, literal, SOME_FILES, type Value } from "../values.js";
import { substitute } from "./wrappers.js";

const NARROWING =
  "-path -ipath -wholename -regex -iregex -mtime -atime -ctime -mmin -amin -cmin -newer -newermt -size -perm -user -group -lname -samefile -inum -links";

interface Expression {
  names: string[];
  /** Tests other than names limit what is found. */
  narrowed: boolean;
  /** Something can be found whatever its name. */
  anyName: boolean;
  shallow: boolean;
  deletes: boolean;
  commands: Value[][];
}

function parseExpression(words: readonly Value[]): Expression {
  const found: Expression = {
    names: [],
    narrowed: false,
    anyName: false,
    shallow: false,
    deletes: false,
    commands: [],
  };
  const textAt = (index: number): string => words[index]?.text ?? "";
  let named = false;
  for (let at = 0; at < words.length; at++) {
    const word = textAt(at);
    if (inList("-name -iname", word)) {
      const excluded = inList("! -not", textAt(at - 1)) || (textAt(at + 2) === "-prune" && textAt(at + 3) === "-o");
      const name = textAt(++at);
      if (!excluded) found.names.push(name);
      named ||= !excluded;
      found.narrowed ||= excluded;
    } else if (inList(NARROWING, word) || word === "-empty" || (word === "-type" && textAt(at + 1) === "l")) {
      found.narrowed = true;
      if (word !== "-empty") at++;
    } else if (inList("-o -or", word)) {
      found.anyName ||= !named && textAt(at - 1) !== "-prune";
      named = false;
    } else if (inList("-exec -execdir -ok -okdir", word)) {
      const start = ++at;
      while (at < words.length && !inList("; +", textAt(at))) at++;
      found.commands.push(words.slice(start, at));
    }
    found.shallow ||= word === "-maxdepth" && textAt(at + 1) === "1";
    found.deletes ||= word === "-delete";
  }
  found.anyName ||= !named;
  return found;
}

function act(call: Call, items: Value[], commands: readonly (readonly Value[])[]): Value {
  if (commands.length === 0) return listing(items);
  const run = (words: readonly Value[], item: Value): Value =>
    call.run(
      words.map((word) => substitute(word, "{}", item)),
      { scope: call.scope.child() },
    );
  return concat(commands.flatMap((words) => items.map((item) => run(words, item))));
}

function findFiles(call: Call): Value | void {
  if (call.args[0]?.text === "--help") return;
  const args = call.args.filter(({ text }) => !/^-[HLPEXdsx]$/.test(text));
  const first = args.findIndex(({ text }) => /^[-(!]/.test(text));
  const named = first < 0 ? args : args.slice(0, first);
  const roots = named.length > 0 ? named : [literal(".")];
  const { names, narrowed, anyName, shallow, deletes, commands } = parseExpression(first < 0 ? [] : args.slice(first));
  const depth = shallow ? "" : "**/";
  const everything = narrowed ? `${depth}?*` : shallow ? "*" : "**";
  const patterns = [
    ...names.map((name) => (name === "*" ? everything : depth + name)),
    ...(anyName ? [everything] : []),
  ];
  call.trace.spend(roots.length * patterns.length * 50);
  for (const root of roots) call.read(root);
  const items = roots.flatMap((root) =>
    call.kindOf(root) === "file" ? [root] : patterns.map((pattern) => filesIn(root, pattern)),
  );
  if (deletes) for (const item of items) call.remove(item, true);
  return act(call, items, commands);
}

function fd(call: Call): Value {
  const split = call.args.findIndex(({ text }) => inList("-x --exec -X --exec-batch", text));
  const options = call.options(
    { valued: "-e --extension -t --type -E --exclude -d --max-depth -S" },
    split < 0 ? call.args : call.args.slice(0, split),
  );
  const [pattern, ...roots] = options.operands;
  const everything = inList(". .*", pattern?.text || ".") && !options.has("-e --extension -E --exclude -S");
  const items = (roots.length > 0 ? roots : [literal(".")]).map((root) =>
    filesIn(root, everything ? "**" : SOME_FILES),
  );
  const words = call.args.slice(split + 1);
  return act(
    call,
    items,
    split < 0 ? [] : [words.some(({ text }) => text.includes("{}")) ? words : [...words, literal("{}")]],
  );
}

export const find: Programs = { "find gfind": findFiles, "fd fdfind": fd };
