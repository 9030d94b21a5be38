/** What there is to know of an agent other than Claude Code, whose terms the engine uses. Each has a folder with these parts. */

import type { EventType } from "../engine/api/events.js";
import type { World } from "../services/world.js";
import type { Json } from "../system/data.js";
import type { Diagnosis } from "./diagnosis.js";
import type { Edit } from "./our-part.js";
import type { InstallScope } from "./scopes.js";
import type { Proof } from "./scripted-model.js";
import type { ToolCall } from "./tool-calls.js";

/** What an agent lets a hook do. The answers, the installer, doctor and the docs' table all go by this. */
export interface Abilities {
  asks: boolean;
  /** `mcp`: only that of MCP tools. */
  replacesOutput: "all" | "mcp";
  /** The events whose answer can give the model a text. What is said at another waits for the next of these. */
  takesContext: readonly EventType[];
  /** Without it, the model is asked to pass our messages on. */
  tellsUser: boolean;
  sendsBackAtStop: boolean;
}

/** A verdict, in the parts that an agent's answer is made of. */
export interface Reply {
  type: EventType;
  /** Why the call or the prompt is refused, or the agent sent back. */
  objection?: string;
  /** The objection is a question for the user. */
  asks?: boolean;
  context?: string;
  /** In the agent's own terms. */
  input?: Json;
  output?: string;
  message?: string;
}

/** What a payload says, less the fields that all agents name alike. */
export interface Heard {
  /** The conversation's folder, if the agent names it. */
  folder?: string;
  fields?: Json;
  /** A patch is one call for each file. */
  calls?: ToolCall[];
  output?: string;
}

/** `wire.ts`: the part that runs in the hook. */
export interface Wire {
  name: string;
  title: string;
  abilities: Abilities;
  /** The events that we register, by its names. */
  events: Record<string, EventType>;
  read(payload: Json, world: World): Heard;
  answer(reply: Reply): Json;
}

/** `registration.ts`: the part that the installer and doctor use. */
export interface Adapter {
  wire: Wire;
  program: string;
  /** The version that `npm run test:agents` runs. */
  tested: string | undefined;
  /** What else the guard cannot do there. */
  gaps: string[];
  home(world: World): string;
  /** The files of a project by which the agent would start something. */
  projectFiles: string[];
  hooksPath(world: World, scope: InstallScope, root: string): string;
  /** How its file takes our hooks, given the command for each event; with none, how it gives them up. */
  edit(world: World, path: string, commands: Record<string, string>): Edit;
  /** What keeps our hooks from running. */
  check(world: World, installed: readonly Installed[], root: string): Diagnosis[];
  /** Where the user must trust a hook before it runs. */
  trust?: {
    question(installed: Installed, root: string): string;
    grant(world: World, installed: Installed, root: string): void;
    revoke(world: World, installed: Installed): void;
  };
  /** Runs it against a scripted model. */
  prove?(world: World, program: string, cwd: string): Promise<Proof>;
}

export interface Installed {
  scope: InstallScope;
  path: string;
}
