/** What a tool call would do. This is the vocabulary of every policy. */
import type { Act } from "./acts/model.js";

export const SHELL_TOOLS = ["Bash", "Monitor", "PowerShell"];

/** Stands in a word or path for text that cannot be known before the command runs. */
export const UNKNOWN = "\uFFFD";

export const isKnown = (text: string): boolean => !text.includes(UNKNOWN);

export interface Command {
  /** The program's name, without folder or `.exe`. For a file tool, the tool's name. */
  program: string;
  /** The arguments after quoting and expansion. */
  args: string[];
  /** The command as it was written. */
  text: string;
  /** The folder that it runs in. */
  cwd: string;
  /** The wrapper that starts it, such as `sudo` or `npx`. */
  wrapper?: Command;
  /** Set when it does not run on this machine. It then has no effects on paths. */
  remote?: "container" | "ssh";
  /** The file on disk that it stands in, if it is not on the command line itself. */
  script?: string;
  background: boolean;
  /** It only prints help or previews what it would do. */
  inert: boolean;
}

export interface Target {
  /** Absolute, with symlinks followed. May hold `UNKNOWN`, and glob characters when `glob` is set. */
  path: string;
  /** Absolute, as it was named: symlinks are not followed. */
  named: string;
  /** The pattern, when the target is whatever matches it. */
  glob?: string;
}

/** Where a piece of data comes from. */
export type Origin = { command: Command } & (
  | ({ kind: "file" } & Target)
  | { kind: "environment" }
  | { kind: "variable"; name: string }
  | { kind: "credential" }
  | { kind: "download" }
  | { kind: "decoded" }
);

/** `tree`: a folder and all in it. `contents`: all in the folder. `matches`: some files in or below the folder. */
export type Extent = "file" | "tree" | "contents" | "matches";

/** `replace` is a copy or move onto the path; `edit` changes a part of it. */
export type WriteMode = "overwrite" | "append" | "edit" | "replace";

export interface PushedRef {
  /** The branch on the remote; `*` for all. */
  branch: string;
  force: boolean;
  deletes: boolean;
  /** It is forced with `--force-with-lease`. */
  leased?: boolean;
}

export type EffectDetail =
  | ({ kind: "read" } & Target)
  /** `origins` are the files, variables and the like that the content is made from. */
  | ({ kind: "write"; mode: WriteMode; content: string; from?: string; origins?: readonly Origin[] } & Target)
  | ({ kind: "delete"; extent: Extent } & Target)
  | ({ kind: "move"; to: string } & Target)
  | ({ kind: "permissions"; recursive: boolean } & Target)
  /** Data that reaches the model, the network, or an interpreter as code. */
  | { kind: "show" | "send" | "execute"; origin: Origin }
  /** Text for other people to read, such as an issue's body. `variables` are the secret-named ones that it expands. */
  | { kind: "post"; content: string; variables: string[]; holdsCredential: boolean }
  /** One statement that reaches a database client. */
  | { kind: "query"; statement: string; does: "destroy" | "alter" | "other" }
  | { kind: "destroy"; what: "database" | "infrastructure" | "system"; description: string }
  /** Something that no snapshot can hold goes. `form` is the entry of `allowPatterns` that would allow it. */
  | { kind: "lose"; description: string; form: string }
  | { kind: "kill"; processes: string }
  /** `remote` is set if the command names one. */
  | { kind: "push"; refs: PushedRef[]; folder?: string; remote?: string }
  /** Commit, merge, rebase and the like. `staging` lists what the line adds first. */
  | {
      kind: "commit";
      folder: string;
      verb: string;
      branch: string | undefined;
      amend: boolean;
      staging: string[];
      all: boolean;
    }
  | { kind: "stage"; everything: boolean }
  /** An archive's files land in `folder`, less `strip` leading names. With no `archive`, it comes from a pipe. */
  | { kind: "unpack"; archive?: string; format: "tar" | "zip"; folder: string; strip: number }
  /** Git throwing away uncommitted work. No `paths`: all that is in `folder`. */
  | { kind: "discard"; folder: string; paths?: Target[]; states: DiscardedState[]; source?: string }
  | { kind: "forget"; what: "stash" | "branch" | "history"; folder: string; names: string[] }
  | { kind: "skip-hooks"; how: string }
  | { kind: "package"; does: "publish" | "install-global" };

/** `index`: only the staged version goes, and the file stays. */
export type DiscardedState = "modified" | "staged" | "untracked" | "ignored" | "index";

export type Effect = EffectDetail & { command: Command };

export type EffectOf<Kind extends Effect["kind"]> = Effect & { kind: Kind };

export interface Analysis {
  commands: Command[];
  effects: Effect[];
  /** The same call in the terms in which a user asks for things, or rules them out. */
  acts: Act[];
  /** Names the limit that stopped the analysis early. */
  limit?: string;
  /** A fault of ours, which cost one command its effects. */
  failure?: string;
}
