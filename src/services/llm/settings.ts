import { asRecord, asString, type Json, tryJson } from "../../system/data.js";
import type { Env } from "../../system/exec.js";
import { readIfPresent } from "../../system/files.js";
import { writeAtomic } from "../../system/store.js";
import type { World } from "../world.js";

export interface LlmSettings {
  baseUrl: string;
  model: string;
  apiKey: string | undefined;
  /** For the proxy that it may name. */
  env: Env;
}

export const DEFAULT_BASE_URL = "https://api.openai.com/v1";
export const DEFAULT_MODEL = "gpt-4o-mini";

/** The key has a file of its own, because people keep their config in dotfile repositories. */
const credentialsPath = (world: World): string => `${world.dataDir}/credentials.json`;

export function storeLlmKey(world: World, llmApiKey: string): void {
  writeAtomic(credentialsPath(world), `${JSON.stringify({ version: 1, llmApiKey })}\n`, { durable: true });
}

/** `configured` is the global config's `llm`. Undefined when neither an endpoint nor a key is set. */
export function llmSettings(world: World, configured: Json): LlmSettings | undefined {
  const { env } = world;
  const stored = asRecord(tryJson(readIfPresent(world.files, credentialsPath(world))));
  const apiKey = env.POLICY_LLM_API_KEY || asString(stored.llmApiKey) || asString(configured.apiKey) || undefined;
  const baseUrl = env.POLICY_LLM_BASE_URL || asString(configured.baseUrl);
  if (!baseUrl && !apiKey) return undefined;
  return {
    env,
    apiKey,
    baseUrl: baseUrl || DEFAULT_BASE_URL,
    model: env.POLICY_LLM_MODEL || asString(configured.model) || DEFAULT_MODEL,
  };
}

/** Undefined unless an embeddings model or endpoint is named. The chat's key goes to no other endpoint. */
export function embeddingSettings(world: World, configured: Json): LlmSettings | undefined {
  const { env } = world;
  const baseUrl = env.POLICY_EMBEDDINGS_BASE_URL || asString(configured.embeddingsBaseUrl);
  const model = env.POLICY_EMBEDDINGS_MODEL || asString(configured.embeddingsModel);
  const chat = llmSettings(world, configured);
  if (!baseUrl && !model) return undefined;
  return {
    env,
    baseUrl: baseUrl || chat?.baseUrl || DEFAULT_BASE_URL,
    model: model || "text-embedding-3-small",
    apiKey: env.POLICY_EMBEDDINGS_API_KEY || (!baseUrl || baseUrl === chat?.baseUrl ? chat?.apiKey : undefined),
  };
}
