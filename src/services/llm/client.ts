/** A client for any endpoint that speaks OpenAI's chat completions. */
import { asArray, asRecord, asString, type Json, messageOf, tryJson } from "../../system/data.js";
import { clip, oneLine } from "../../system/text.js";
import { fetchVia, withRetries } from "../../system/web.js";
import type { LlmSettings } from "./settings.js";

export interface LlmMessage {
  role: "system" | "user" | "assistant";
  content: string;
}

export interface Llm {
  /** False when no endpoint is set up, and in dry runs. */
  readonly available: boolean;
  /** The model's answer. Secrets are masked and long text is cut before sending. Rejects with the cause. */
  chat(messages: string | readonly LlmMessage[], options?: { json?: boolean; timeoutMs?: number }): Promise<string>;
}

const MOST_CHARACTERS = 48_000;
const DEFAULT_TIMEOUT_MS = 20_000;

/** Posts to one of an endpoint's routes, and returns its JSON. Rejects with the cause. */
export async function callEndpoint(
  { baseUrl, apiKey, env }: LlmSettings,
  route: string,
  request: Json,
  timeoutMs = DEFAULT_TIMEOUT_MS,
): Promise<Json> {
  const hide = (text: string): string => (apiKey ? text.replaceAll(apiKey, "[REDACTED:llm-key]") : text);
  const deadline = Date.now() + timeoutMs;
  const signal = AbortSignal.timeout(timeoutMs);
  let response: Response;
  let text: string;
  try {
    const url = new URL(baseUrl);
    url.pathname = `${url.pathname.replace(/\/+$/, "").replace(/\/(?:chat\/completions|embeddings)$/, "")}/${route}`;
    const isAzure =
      url.searchParams.has("api-version") ||
      /\.azure\.(?:com|us|cn)$/.test(url.hostname) ||
      url.pathname.includes("/openai/deployments/");
    if (url.pathname.includes("/openai/deployments/") && !url.searchParams.has("api-version"))
      url.searchParams.set("api-version", "2024-10-21");
    const headers = {
      "content-type": "application/json",
      ...(apiKey && { [isAzure ? "api-key" : "authorization"]: isAzure ? apiKey : `Bearer ${apiKey}` }),
    };
    const send = (body: Json): Promise<Response> =>
      withRetries(
        () => fetchVia(env, url.href, { method: "POST", headers, body: JSON.stringify(body), signal }),
        deadline,
      );
    response = await send(request);
    // Some servers refuse response_format. The instructions ask for JSON as well.
    if (request.response_format && [400, 415, 422].includes(response.status))
      response = await send({ ...request, response_format: undefined });
    text = await response.text();
  } catch (error) {
    const cause = signal.aborted ? `no answer within ${timeoutMs} ms` : hide(messageOf(asRecord(error).cause ?? error));
    throw new Error(`the LLM could not be reached: ${cause}`, { cause: error });
  }
  const answer = asRecord(tryJson(text));
  if (response.ok) return answer;
  const detail = asString(asRecord(answer.error).message) ?? asString(answer.error) ?? response.statusText;
  throw new Error(`the LLM answered ${response.status}: ${clip(oneLine(hide(detail)), 200)}`);
}

export function createLlm(settings: () => LlmSettings | undefined, mask: (text: string) => string): Llm {
  return {
    get available() {
      return settings() !== undefined;
    },
    async chat(input, { json = false, timeoutMs = DEFAULT_TIMEOUT_MS } = {}) {
      const endpoint = settings();
      if (!endpoint) throw new Error("no LLM is set up: run `policy --configure-llm`");
      const { model, apiKey } = endpoint;
      const hide = (text: string): string => mask(apiKey ? text.replaceAll(apiKey, "[REDACTED:llm-key]") : text);
      const given = typeof input === "string" ? [{ role: "user", content: input }] : input;
      let room = MOST_CHARACTERS;
      const messages = given.flatMap(({ role, content }) => {
        const text = room > 0 ? clip(hide(content), room) : "";
        room -= text.length;
        return text ? [{ role, content: text }] : [];
      });

      const answer = await callEndpoint(
        endpoint,
        "chat/completions",
        { model, messages, ...(json && { response_format: { type: "json_object" } }) },
        timeoutMs,
      );
      const content = asString(asRecord(asRecord(asArray(answer.choices)[0]).message).content);
      if (!content) throw new Error("the LLM's answer was empty");
      return content;
    },
  };
}
