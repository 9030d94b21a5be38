import { literal, type Value, withText } from "./values.js";

export interface OptionSyntax {
  /** Options that take a value, separated by spaces: `"-e --regexp"`. */
  valued?: string;
  /** Short options whose value is optional and so must be attached, as in `sed -i.bak`. */
  attached?: string;
  /** The first operand ends the options, as for a wrapper. */
  stopAtOperand?: boolean;
  /** `-name` is one option and no bundle, as in Go and Java programs. */
  singleDash?: boolean;
}

export const inList = (list: string | undefined, name: string): boolean =>
  list !== undefined && ` ${list} `.includes(` ${name} `);

/** The names that mean a dry run to every program that has them. */
const DRY_RUN = /^--?(?:dry(?:[-_]?run)?|what-?if|no-?op|no-act|pretend|simulate|(?:preview|validate|check)-only)$/i;

export const isDryRunOption = (name: string, value = "true"): boolean =>
  DRY_RUN.test(name) && !inList("none false no 0", value.toLowerCase());

/** A program's arguments, split as getopt would: bundles, attached values, options after operands, `--`. */
export class Options {
  readonly given: { name: string; value?: Value }[] = [];
  readonly operands: Value[] = [];
  /** How many operands stand before `--`, if there is one. */
  dashes: number | undefined;

  constructor(args: readonly Value[], syntax: OptionSyntax = {}) {
    let ended = false;
    for (let index = 0; index < args.length; index++) {
      const arg = args[index]!;
      const { text } = arg;
      if (ended || text.length < 2 || !text.startsWith("-")) {
        this.operands.push(arg);
        ended ||= syntax.stopAtOperand === true;
      } else if (text === "--") {
        this.dashes = this.operands.length;
        ended = true;
      } else if (text.startsWith("--") || syntax.singleDash) {
        const sign = text.indexOf("=");
        if (sign > 0) this.given.push({ name: text.slice(0, sign), value: withText(arg, text.slice(sign + 1)) });
        else this.given.push({ name: text, value: inList(syntax.valued, text) ? args[++index] : undefined });
      } else {
        for (let at = 1; at < text.length; at++) {
          const name = `-${text[at]}`;
          const valued = inList(syntax.valued, name);
          if (!valued && !inList(syntax.attached, name)) {
            this.given.push({ name });
            continue;
          }
          const rest = text.slice(at + 1);
          this.given.push({ name, value: rest || !valued ? withText(arg, rest) : args[++index] });
          break;
        }
      }
    }
  }

  /** Whether any of the space-separated options is given. */
  has(names: string): boolean {
    return this.given.some(({ name }) => inList(names, name));
  }

  /** Whether a long option is given, perhaps cut short to no less than `shortest`. */
  abbreviates(option: string, shortest: string): boolean {
    return this.given.some(({ name }) => name.startsWith(shortest) && option.startsWith(name));
  }

  values(names: string): Value[] {
    return this.given.flatMap(({ name, value }) => (value && inList(names, name) ? [value] : []));
  }

  value(names: string): Value | undefined {
    return this.values(names).at(-1);
  }

  /** The operands' texts. */
  get words(): string[] {
    return this.operands.map(({ text }) => text);
  }

  /** `--dry-run` or another name for it, unless its value turns it off. */
  get dryRun(): boolean {
    const last = this.given.findLast(({ name }) => DRY_RUN.test(name));
    return last !== undefined && isDryRunOption(last.name, last.value?.text);
  }
}

export const parseOptions = (args: readonly string[], syntax?: OptionSyntax): Options =>
  new Options(args.map(literal), syntax);

export const hasAny = (words: readonly string[], list: string): boolean => words.some((word) => inList(list, word));
