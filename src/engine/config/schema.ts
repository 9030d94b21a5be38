/** The config's schema, derived from the policies' records. */
import type { ZodMiniType } from "zod/mini";
import type { Json } from "../../system/data.js";
import { lazy } from "../../system/lazy.js";
import { ACTIONS, type ParamSpec, type ParamSpecs, type ParamTypes } from "../api/params.js";
import type { Builtin } from "../api/policy.js";
import { defaultNames, DEFAULTS, without } from "./defaults.js";

export interface ConfigValues {
  enabledPolicies?: string[];
  policyParams?: Record<string, Json>;
  customPoliciesPath?: string;
  customPolicyTimeoutMs?: number;
  wrappers?: string[];
  allowedCalls?: Record<string, string>;
  prices?: ParamTypes["prices"];
  traces?: ParamTypes["traces"];
  llm?: Json;
  logRetentionDays?: number;
  logMaxMb?: number;
}

/** The keys that hold one plain value. */
export const SETTINGS = {
  $schema: { type: "string", default: "", description: "Where editors find this schema" },
  version: { type: "number", default: 1, description: "The format's version" },
  enabledPolicies: {
    type: "strings",
    default: [],
    description:
      'The builtin policies to run: the union of all scopes. "defaults" is all the default ones, and "-name" leaves one out',
  },
  customPoliciesPath: {
    type: "string",
    default: "",
    description: "A file of your own policies, relative to this scope's root",
  },
  customPolicyTimeoutMs: {
    type: "number",
    default: 10_000,
    description: "How long one of your own policies or evals may take",
  },
  wrappers: { type: "strings", default: [], description: "Your own commands that run the rest of their arguments" },
  allowedCalls: {
    type: "map",
    default: {},
    description: "Exact calls that always pass, from `policy allow --always` (global scope only)",
  },
  llm: {
    type: "map",
    default: {},
    description:
      "baseUrl and model of an OpenAI-compatible endpoint; embeddingsModel and embeddingsBaseUrl (global scope only)",
  },
  prices: {
    type: "prices",
    default: {},
    description: "Dollars for a million tokens, by model, over the builtin table (global scope only)",
  },
  traces: {
    type: "traces",
    default: {},
    description: "An OTLP collector's endpoint and headers, and previewChars (global scope only)",
  },
  logRetentionDays: { type: "number", default: 30, description: "How long activity is kept (global scope only)" },
  logMaxMb: { type: "number", default: 200, description: "The most activity that is kept (global scope only)" },
} satisfies ParamSpecs;

/** What every policy takes. */
export const COMMON_PARAMS = {
  action: {
    type: "string",
    default: "",
    choices: ACTIONS,
    description: "What to do when the policy fires, in place of its own verdict",
  },
  hint: { type: "string", default: "", description: "Text added to the policy's reason" },
} satisfies ParamSpecs;

export const EXPECTED: Record<ParamSpec["type"], string> = {
  string: "a string",
  number: "a positive number",
  boolean: "true or false",
  strings: "a list of strings",
  map: "an object of strings",
  patterns: "a list of { regex, label }",
  agents: "an object of { tools, denyTools, paths }",
  traces: "an object of endpoint, headers and previewChars",
  prices: "an object of { input, output, cacheWrite, cacheRead }",
};

export function schemaOf({ type, choices }: ParamSpec): ZodMiniType {
  const z = lazy.zod();
  const text = choices ? z.enum(choices) : z.string();
  const list = z.optional(z.array(z.string()));
  switch (type) {
    case "string":
      return text;
    case "number":
      return z.number().check(z.positive());
    case "boolean":
      return z.boolean();
    case "strings":
      return z.array(text);
    case "map":
      return z.record(z.string(), text);
    case "patterns":
      return z.array(z.object({ regex: z.string(), label: z.optional(z.string()) }));
    case "traces":
      return z.strictObject({
        endpoint: z.optional(z.url({ protocol: /^https?$/ })),
        headers: z.optional(z.record(z.string(), z.string())),
        previewChars: z.optional(z.number().check(z.nonnegative())),
      });
    case "prices":
      return z.record(
        z.string(),
        z.strictObject({
          input: z.number(),
          output: z.number(),
          cacheWrite: z.optional(z.number()),
          cacheRead: z.optional(z.number()),
        }),
      );
    case "agents":
      return z.record(z.string(), z.strictObject({ tools: list, denyTools: list, paths: list }));
  }
}

export function jsonSchema(catalogue: readonly Builtin[]): Json {
  const z = lazy.zod();
  const described = (schema: ZodMiniType, description: string): ZodMiniType =>
    z.optional(schema).register(z.globalRegistry, { description });
  const shape = (specs: ParamSpecs = {}): Record<string, ZodMiniType> =>
    Object.fromEntries(
      Object.entries(specs).map(([name, spec]) => [name, described(schemaOf(spec), spec.description)]),
    );
  const common = shape(COMMON_PARAMS);
  const policies = catalogue.map(
    ({ name, description, params }) =>
      [name, described(z.strictObject({ ...shape(params), ...common }), description)] as const,
  );
  const names = [
    DEFAULTS,
    ...catalogue.flatMap(({ name, aliases = [] }) => [name, ...aliases]),
    ...defaultNames(catalogue).map(without),
  ];
  const schema = z.strictObject({
    ...shape(SETTINGS),
    enabledPolicies: described(z.array(z.enum(names)), SETTINGS.enabledPolicies.description),
    policyParams: described(
      z.catchall(z.object(Object.fromEntries(policies)), z.looseObject(common)),
      "Each policy's parameters",
    ),
  });
  return { ...z.toJSONSchema(schema, { target: "draft-7" }), title: "hook-policy config" };
}
