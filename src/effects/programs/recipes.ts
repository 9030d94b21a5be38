/** Task runners: a recipe is a small local script like any other. */

import { asArray, asRecord, asString, isRecord } from "../../system/data.js";
import { splitLines } from "../../system/encoding.js";
import { tryYaml } from "../../system/yaml.js";
import { Call, type Programs } from "../call.js";
import { UNKNOWN } from "../model.js";
import { inList } from "../options.js";
import { variable } from "../parameters.js";
import { absolute } from "../targets.js";
import { concat, literal, unknown, type Value } from "../values.js";
import { judgeScriptName } from "./runners.js";

interface Recipe {
  needs: string[];
  lines: string[];
}

interface Book {
  recipes: Map<string, Recipe>;
  variables: Map<string, string>;
  /** What runs when no recipe is named. */
  first?: string;
}

/** Makefiles and justfiles: a name and a colon at the margin, with indented lines below. */
function readIndented(text: string): Book {
  const book: Book = { recipes: new Map(), variables: new Map() };
  let current: Recipe | undefined;
  for (const line of splitLines(text.replace(/\\\r?\n\s*/g, " "))) {
    const [, variable, value = ""] = /^(?:export +)?([\w-]+) *[:?]{0,2}= *(.*)/.exec(line) ?? [];
    const [, names, needs = ""] = /^@?([\w][^:=#]*):(?!=)([^#;]*)/.exec(line) ?? [];
    if (/^\s+\S/.test(line)) current?.lines.push(line.trim().replace(/^[@+-]+/, ""));
    else if (variable) book.variables.set(variable, value.replace(/\s+#.*/, "").replace(/^(["'])(.*)\1$/, "$2"));
    else if (names) {
      current = { needs: needs.match(/\S+/g) ?? [], lines: [] };
      for (const name of names.match(/\S+/g) ?? []) book.recipes.set(name, current);
      book.first ??= names.split(" ", 1)[0];
    }
  }
  return book;
}

function readTaskfile(text: string): Book {
  const file = asRecord(tryYaml(text));
  const recipeOf = (task: unknown): Recipe => {
    const { cmds, cmd, deps } = isRecord(task) ? task : { cmds: [task].flat(), cmd: undefined, deps: undefined };
    const steps = [...asArray(cmds), cmd];
    return {
      needs: [
        ...asArray(deps).map((dep) => asString(dep) ?? asRecord(dep).task),
        ...steps.map((step) => asRecord(step).task),
      ].flatMap((name) => asString(name) ?? []),
      lines: steps.flatMap((step) => asString(step) ?? asString(asRecord(step).cmd) ?? []),
    };
  };
  return {
    recipes: new Map(Object.entries(asRecord(file.tasks)).map(([name, task]) => [name, recipeOf(task)])),
    variables: new Map(Object.entries(asRecord(file.vars)).map(([name, value]) => [name, asString(value) ?? UNKNOWN])),
    first: "default",
  };
}

const RUNNERS = {
  make: {
    files: ["GNUmakefile", "Makefile", "makefile"],
    read: readIndented,
    hole: /\$\$|\$[({]([^(){}]*)[)}]|\$[@<^*?]/g,
  },
  just: { files: ["justfile", "Justfile", ".justfile"], read: readIndented, hole: /\{\{ *([^{}]*?) *\}\}/g },
  task: {
    files: ["Taskfile.yml", "Taskfile.yaml", "taskfile.yml"],
    read: readTaskfile,
    hole: /\{\{ *\.?([^{}]*?) *\}\}/g,
  },
};

function runRecipes(call: Call, { files, read, hole }: (typeof RUNNERS)["make"]): Value | void {
  const options = call.options({
    valued: "-C -d --dir --directory -f --file --justfile -t --taskfile",
    attached: "-j",
  });
  if (options.has("-n --dry --just-print -l --list --show --summary") || options.dryRun) return;
  const scope = call.scopeIn(options.value("-C -d --dir --directory"));
  const given = options.value("-f --file --justfile -t --taskfile")?.text;
  const path = (given ? [given] : files)
    .map((name) => absolute(call.trace, scope.cwd, name))
    .find((file) => !scope.remote && call.trace.world.files.info(file));
  const text = path ? call.textOf({ ...unknown(), verbatim: [path] }) : "";
  const { recipes: all, variables, first } = read(text);
  const goals = options.words.filter((word) => !/[=]|^\d+$/.test(word));
  for (const [, name = "", value = ""] of options.words.map((word) => /^(\w+)=(.*)/s.exec(word) ?? []))
    variables.set(name, value);
  for (const goal of goals.slice(0, call.command.program === "just" ? 1 : undefined))
    judgeScriptName(call, goal, all.has(goal));
  if (!path) return;

  scope.script = path;
  const expand = (line: string, depth = 0): string =>
    line.replace(hole, (whole, name: string | undefined) => {
      call.trace.spend(50);
      const value =
        name === "MAKE"
          ? "make"
          : name === "RM"
            ? "rm -f"
            : (variables.get(name ?? "") ??
              (inList("HOME PWD CURDIR", name ?? "")
                ? variable(name === "HOME" ? name : "PWD", { ...call, scope }).text
                : undefined));
      return whole === "$$" ? "$" : value === undefined || depth > 4 ? "${_unknown}" : expand(value, depth + 1);
    });
  const done = new Set<string>();
  const run = (name: string): Value[] => {
    const recipe = done.has(name) ? undefined : all.get(name);
    done.add(name);
    if (!recipe) return [];
    const lines = recipe.lines[0]?.startsWith("#!")
      ? /sh\b/.test(recipe.lines[0])
        ? [recipe.lines.join("\n")]
        : []
      : recipe.lines;
    return [
      ...recipe.needs.flatMap(run),
      ...lines.map((line) => call.runShell(literal(expand(line)), { scope: scope.child() })),
    ];
  };
  return call.trace.enter(`${path} ${goals.join()}`, () =>
    concat((goals.length > 0 ? goals : [first ?? ""]).flatMap(run)),
  );
}

export const recipes: Programs = {
  "make gmake": (call) => runRecipes(call, RUNNERS.make),
  just: (call) => runRecipes(call, RUNNERS.just),
  task: (call) => runRecipes(call, RUNNERS.task),
};
