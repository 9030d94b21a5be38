/** Just enough reading of Python, JavaScript, Ruby, Perl and PHP to tell calls from strings and to compute a path. */
import { UNKNOWN } from "../model.js";

const LONGEST_ARGUMENTS = 2000;
const MOST_STEPS = 8;
const HOME =
  /^(?:(?:pathlib\.)?Path\.home\(\)|(?:\w+|require\(§\d+§\))\.homedir\(\)|homedir\(\)|Dir\.home|process\.env\.HOME|\$ENV\{HOME\})$/;
const VARIABLE = /^(?:os\.environ(?:\.get)?|os\.getenv|getenv|process\.env|ENV|\$ENV)[[({]§(\d+)§[\])}]$/;
const CWD = /^(?:os\.getcwd\(\)|process\.cwd\(\)|(?:pathlib\.)?Path\.cwd\(\)|Dir\.pwd)$/;
const TEMP = /^[\w.]*(?:mkdtemp|mkdtempSync|mktmpdir|tmpdir|gettempdir|tempdir)\b/;

/** Splits at a character where it stands outside all brackets. */
function splitAt(text: string, separator: string): string[] {
  const pieces = [""];
  let depth = 0;
  for (const char of text) {
    depth += "([{".includes(char) ? 1 : ")]}".includes(char) ? -1 : 0;
    if (char === separator && depth === 0) pieces.push("");
    else pieces[pieces.length - 1] += char;
  }
  return pieces.map((piece) => piece.trim());
}

/** Spells out what Python imports under another name, or with none before it. */
function withFullNames(skeleton: string): string {
  const names = new Map<string, string>();
  for (const [, from, list = ""] of skeleton.matchAll(/\b(?:from (os|shutil|subprocess) )?import ([\w, ]{1,200})/g)) {
    for (const [name = "", alias = name] of list.split(",").map((item) => item.trim().split(" as ")))
      if (from || /^(?:os|shutil|subprocess)$/.test(name)) names.set(alias, from ? `${from}.${name}` : name);
  }
  return names.size === 0 ? skeleton : skeleton.replace(/(?<![\w.])\w+(?=[.(])/g, (name) => names.get(name) ?? name);
}

export class Source {
  /** The code with comments removed and each string replaced by `§index§`. */
  readonly skeleton: string;
  /** The strings written between backticks, as they stand in the skeleton. */
  readonly backticks: string[] = [];
  /** An interpolated expression stands between two `§`. */
  private readonly strings: string[] = [];
  private readonly assignments = new Map<string, string | undefined>();

  constructor(
    code: string,
    slashComments: boolean,
    private readonly known: { home: string; cwd: string; temp: string },
  ) {
    const comment = slashComments ? String.raw`//[^\n]*|/\*[^]*?(?:\*/|$)` : String.raw`(?<![$\w])#[^\n]*`;
    const quoted = String.raw`(\b[rbfRBF]{1,2})?(?:"""([^]*?)(?:"""|$)|'''([^]*?)(?:'''|$)|"((?:[^"\\\n]|\\[^])*)"?|'((?:[^'\\\n]|\\[^])*)'?|\x60([^\x60]*)\x60?)`;
    this.skeleton = code
      .replaceAll("§", " ")
      .replace(new RegExp(`${comment}|${quoted}`, "g"), (whole, prefix: string | undefined, ...groups: unknown[]) => {
        const text = groups.slice(0, 5).find((group) => typeof group === "string");
        if (text === undefined) return " ";
        const holes = /f/i.test(prefix ?? "")
          ? /\{([^{}]*)\}/g
          : /(?:[$#]\{|(?=\$ENV\{))(\$ENV\{\w+\}|[^{}]*(?=\}))\}?/g;
        const value = text.replace(holes, "§$1§").replace(/\\(["'\\])/g, "$1");
        const name = `§${this.strings.push(value) - 1}§`;
        if (whole.startsWith("`")) this.backticks.push(name);
        return name;
      });
    this.skeleton = withFullNames(this.skeleton);
    for (const [, name = "", value] of this.skeleton.matchAll(
      /(?:^|[\n;]|\b(?:const|let|var|my) )[ \t]{0,40}(\$?\w{1,60}) ?= ?([^=\n;][^\n;]{0,300})/g,
    )) {
      this.assignments.set(name, this.assignments.has(name) ? undefined : value);
    }
  }

  /** The arguments of the call whose name ends at `offset`, with or without brackets. */
  argumentsAt(offset: number): string[] {
    const rest = this.skeleton.slice(offset, offset + LONGEST_ARGUMENTS).trimStart();
    if (!rest.startsWith("(")) return splitAt(rest.split(/[\n;]/, 1)[0] ?? "", ",");
    let depth = 0;
    const end = rest.split("").findIndex((char) => (depth += char === "(" ? 1 : char === ")" ? -1 : 0) === 0);
    return splitAt(rest.slice(1, end < 0 ? undefined : end), ",");
  }

  /** The elements of a list, if the expression is one. */
  listOf(expression: string): string[] | undefined {
    const list = /^\[(.*)\]$/s.exec(this.assignments.get(expression)?.trim() ?? expression)?.[1];
    return list === undefined
      ? undefined
      : splitAt(list, ",")
          .filter(Boolean)
          .map((item) => this.valueOf(item));
  }

  /** The text that an expression stands for, as far as it can be known. */
  valueOf(expression: string, steps = MOST_STEPS): string {
    const text = expression.trim();
    if (steps === 0 || text === "") return UNKNOWN;
    const next = (part: string): string => this.valueOf(part, steps - 1);
    const index = /^§(\d+)§$/.exec(text)?.[1];
    if (index) {
      const parts = (this.strings[Number(index)] ?? UNKNOWN).split("§");
      return parts
        .map((part, at) => (at % 2 === 0 ? part : at < MOST_STEPS ? this.valueOf(part, steps >> 1) : UNKNOWN))
        .join("");
    }
    for (const [operator, glue] of [
      ["+", ""],
      ["/", "/"],
    ] as const) {
      const parts = splitAt(text, operator);
      if (parts.length > 1) return parts.length > 4 ? UNKNOWN : parts.map(next).join(glue);
    }
    if (HOME.test(text) || this.strings[Number(VARIABLE.exec(text)?.[1])] === "HOME") return this.known.home;
    if (CWD.test(text)) return this.known.cwd;
    if (TEMP.test(text)) return `${this.known.temp}/tmp.XXXXXX`;
    const expandHome = (path: string): string => path.replace(/^~(?=\/|$)/, () => this.known.home);
    if (text.endsWith(".expanduser()")) return expandHome(next(text.slice(0, -".expanduser()".length)));
    const [, name, inner] =
      /^(?:(?:\w+|require\(§\d+§\))\.)*(join|resolve|Path|str|expanduser|expand_path|abspath|realpath)\((.*)\)$/s.exec(
        text,
      ) ?? [];
    if (inner === undefined) return next(this.assignments.get(text) ?? "");
    const path = splitAt(inner, ",").slice(0, 4).map(next).join("/");
    return name?.startsWith("expand") ? expandHome(path) : path;
  }
}
