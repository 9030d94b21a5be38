import type { Function as FunctionNode } from "unbash";
import type { Mount } from "./elsewhere.js";
import { type Command, UNKNOWN } from "./model.js";
import { originsOf, unknown, type Value } from "./values.js";

/** One shell's state. A subshell sees its parent's and changes only its own. */
export class Scope {
  cwd: string;
  positional: readonly Value[];
  remote: Command["remote"];
  script: string | undefined;
  background: boolean;
  /** The body of a loop that nothing ends, and that is left running. */
  endless: boolean;
  mounts: readonly Mount[];
  /** A container that is made for this command, whose own files are nobody's work. */
  ephemeral: boolean;
  private readonly variables = new Map<string, Value>();
  private readonly functions = new Map<string, { node: FunctionNode; source: string }>();
  /** The values that the branch being walked has replaced. */
  private replaced: Map<string, Value | undefined> | undefined;

  constructor(
    cwd: string,
    private readonly parent?: Scope,
  ) {
    this.cwd = cwd;
    this.positional = parent?.positional ?? [];
    this.remote = parent?.remote;
    this.script = parent?.script;
    this.background = parent?.background ?? false;
    this.endless = parent?.endless ?? false;
    this.mounts = parent?.mounts ?? [];
    this.ephemeral = parent?.ephemeral ?? false;
  }

  child(): Scope {
    return new Scope(this.cwd, this);
  }

  /** A shell on another machine: none of our variables and folders are there. */
  elsewhere(remote: NonNullable<Command["remote"]>): Scope {
    return Object.assign(new Scope(UNKNOWN), { remote, script: this.script });
  }

  get(name: string): Value | undefined {
    return this.variables.get(name) ?? this.parent?.get(name);
  }

  set(name: string, value: Value): void {
    if (this.replaced && !this.replaced.has(name)) this.replaced.set(name, this.get(name));
    this.variables.set(name, value);
  }

  define(node: FunctionNode, source: string): void {
    this.functions.set(node.name.value, { node, source });
  }

  functionNamed(name: string): { node: FunctionNode; source: string } | undefined {
    return this.functions.get(name) ?? this.parent?.functionNamed(name);
  }

  /** Walks code that may not run. Afterwards, whatever it changed could hold either value, and so is unknown. */
  maybe(walk: () => void): void {
    const { cwd, replaced: outer } = this;
    const replaced = (this.replaced = new Map<string, Value | undefined>());
    walk();
    this.replaced = outer;
    if (this.cwd !== cwd) this.cwd = UNKNOWN;
    for (const [name, before] of replaced) {
      if (outer && !outer.has(name)) outer.set(name, before);
      const after = this.variables.get(name);
      if (before?.text && after && before.text !== after.text)
        this.variables.set(name, unknown(originsOf([before, after])));
    }
  }
}
