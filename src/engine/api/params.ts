import type { SecretPattern } from "../../services/secrets/match.js";

export interface AgentLimits {
  tools?: string[];
  denyTools?: string[];
  paths?: string[];
}

/** The value that a parameter of each type holds. */
export interface ParamTypes {
  string: string;
  number: number;
  boolean: boolean;
  strings: string[];
  /** Text by key, such as a command for each glob. */
  map: Record<string, string>;
  patterns: SecretPattern[];
  agents: Record<string, AgentLimits>;
  traces: { endpoint?: string; headers?: Record<string, string>; previewChars?: number };
  /** Dollars for a million tokens, by model. */
  prices: Record<string, { input: number; output: number; cacheWrite?: number; cacheRead?: number }>;
}

export type ParamSpec = {
  [Type in keyof ParamTypes]: {
    type: Type;
    default: ParamTypes[Type];
    description: string;
    /** The only values allowed, for a string or a list of strings. */
    choices?: readonly string[];
    /** Read from the global config alone, and never shown: an address or a token. */
    secret?: boolean;
    /** Where the config sets it, as where it sets `action`, the conversation does not change the policy's verdict. */
    firm?: boolean;
  };
}[keyof ParamTypes];

export type ParamSpecs = Record<string, ParamSpec>;

export type ParamsOf<Specs extends ParamSpecs> = { [Name in keyof Specs]: ParamTypes[Specs[Name]["type"]] };

export const ACTIONS = ["deny", "ask", "warn", "observe", "off"] as const;

export type Action = (typeof ACTIONS)[number];

export function defaultsOf(specs: ParamSpecs = {}): Record<string, unknown> {
  const defaults: Record<string, unknown> = {};
  for (const name in specs) defaults[name] = specs[name]?.default;
  return defaults;
}

/** Whether these parameters make a policy's verdict independent of the conversation. */
export const isFirm = (given: object, specs: ParamSpecs = {}): boolean =>
  Object.keys(given).some((name) => name === "action" || specs[name]?.firm);
