/** A client for any endpoint that speaks OpenAI's chat completions. */
import { asArray, asRecord, asString, messageOf, tryJson } from "../../system/data.js";
import { clip, oneLine } from "../../system/text.js";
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

export function createLlm(settings: () => LlmSettings | undefined, mask: (text: string) => string): Llm {
  return {
    get available() {
      return settings() !== undefined;
    },
    async chat(input, { json = false, timeoutMs = DEFAULT_TIMEOUT_MS } = {}) {
      const { baseUrl, model, apiKey } = settings() ?? {};
      if (!baseUrl) throw new Error("no LLM is set up: run `policy --configure-llm`");
      const hide = (text: string): string => mask(apiKey ? text.replaceAll(apiKey, "[REDACTED:llm-key]") : text);
      const given = typeof input === "string" ? [{ role: "user", content: input }] : input;
      let room = MOST_CHARACTERS;
      const messages = given.flatMap(({ role, content }) => {
        const text = room > 0 ? clip(hide(content), room) : "";
        room -= text.length;
        return text ? [{ role, content: text }] : [];
      });

      let response: Response;
      let body: string;
      try {
        response = await fetch(`${baseUrl.replace(/\/+$/, "").replace(/\/chat\/completions$/, "")}/chat/completions`, {
          method: "POST",
          headers: { "content-type": "application/json", ...(apiKey && { authorization: `Bearer ${apiKey}` }) },
          body: JSON.stringify({ model, messages, ...(json && { response_format: { type: "json_object" } }) }),
          signal: AbortSignal.timeout(timeoutMs),
          redirect: "error",
        });
        body = await response.text();
      } catch (error) {
        const timedOut = asRecord(error).name === "TimeoutError";
        const cause = timedOut ? `no answer within ${timeoutMs} ms` : hide(messageOf(asRecord(error).cause ?? error));
        throw new Error(`the LLM could not be reached: ${cause}`, { cause: error });
      }
      const answer = asRecord(tryJson(body));
      if (!response.ok) {
        const detail = asString(asRecord(answer.error).message) ?? asString(answer.error) ?? response.statusText;
        throw new Error(`the LLM answered ${response.status}: ${clip(oneLine(hide(detail)), 200)}`);
      }
      const content = asString(asRecord(asRecord(asArray(answer.choices)[0]).message).content);
      if (!content) throw new Error("the LLM's answer was empty");
      return content;
    },
  };
}
