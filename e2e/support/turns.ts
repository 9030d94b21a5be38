/** A conversation as the hooks hear it. What its calls do to the disk is done here, between their two events. */
import { rmSync } from "node:fs";
import { DAY_MS, sleepSync } from "../../src/system/store.js";
import type { Answered, Loose, Machine } from "./machine.js";
import { bash, call, prompt, result, stop } from "./payloads.js";

/** A shell script, or a function. */
type Work = string | (() => unknown);

let calls = 0;

/** Returns once the saving that follows an answer is done. It would be by the time that a model has answered. */
export function settle(machine: Machine): void {
  const isBusy = (): boolean => machine.list("~/.policy/snapshots/claims").some((name) => /^(?:due|look)\./.test(name));
  for (let tries = 0; tries < 1000 && isBusy(); tries++) sleepSync(10);
}

export class Agent {
  /** All that the user was told. */
  readonly notices: string[] = [];
  cwd: string;

  constructor(
    private readonly machine: Machine,
    readonly id = "first",
    private readonly project = machine.project,
  ) {
    this.cwd = project;
  }

  send(fields: Loose): Answered {
    const { machine, id, cwd } = this;
    const options = { cwd: "/", env: { CLAUDE_PROJECT_DIR: this.project } };
    const answer = machine.hook({ session_id: id, cwd, ...fields }, options);
    if (answer.json.systemMessage) this.notices.push(answer.json.systemMessage);
    return answer;
  }

  prompt(text = "Go on"): Answered {
    return this.send(prompt(text));
  }

  stop(): Answered {
    return this.send(stop());
  }

  /** Returns the first answer, and the function that ends the call. */
  begin(fields: Loose = bash("./job")): { answer: Answered; end(more?: Loose): void } {
    const payload = { ...fields, tool_use_id: `toolu_${++calls}` };
    const end = (more?: Loose): void => {
      this.send({ ...result(payload), ...more });
      settle(this.machine);
    };
    return { answer: this.send(payload), end };
  }

  call(fields: Loose, work: Work): Answered {
    const { answer, end } = this.begin(fields);
    if (typeof work === "string") this.machine.sh(work, this.cwd);
    else work();
    end();
    return answer;
  }

  /** A command that the hook can read. */
  bash(command: string): Answered {
    return this.call(bash(command), command);
  }

  /** A program that the hook cannot see into. */
  run(work: Work): Answered {
    return this.call(bash("./job"), work);
  }

  write(name: string, content: string): Answered {
    const file_path = this.machine.path(name);
    return this.call(call("Write", { file_path, content }), () => this.machine.write(name, content));
  }

  /** A whole turn, with one such program for each piece of work. */
  turn(...work: Work[]): void {
    this.prompt();
    for (const piece of work) this.run(piece);
    this.stop();
  }
}

/** Each file's text, or null where there is none. */
export const textsOf = (machine: Machine, ...names: string[]): (string | null)[] =>
  names.map((name) => (machine.has(name) ? machine.read(name) : null));

/** The store's copy of a content. */
export function storedCopyOf(machine: Machine, content: string): string {
  const folder = "~/.policy/snapshots/objects";
  const name = machine.list(folder).find((own) => machine.read(`${folder}/${own}`) === content);
  if (!name) throw new Error("The store has no such content.");
  return machine.path(`${folder}/${name}`);
}

export const remove = (machine: Machine, name: string): void =>
  rmSync(machine.path(name), { recursive: true, force: true });

/** The environment of a process whose clock is ahead. */
export function daysLater(machine: Machine, days: number): Record<string, string> {
  const script = `const { now } = Date;\nDate.now = () => now() + ${days * DAY_MS};\n`;
  return { NODE_OPTIONS: `--require "${machine.write(`${machine.root}/clock.cjs`, script)}"` };
}
