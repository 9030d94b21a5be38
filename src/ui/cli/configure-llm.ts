import { input, password } from "@inquirer/prompts";
import { ScopeEditor } from "../../engine/config/switches.js";
import { DEFAULT_BASE_URL, DEFAULT_MODEL, llmSettings, storeLlmKey } from "../../services/llm/settings.js";
import { asRecord, asString, UserError } from "../../system/data.js";
import { isInteractive, say, sayDone, sayJson } from "./terminal.js";
import { type CommonOptions, openSetup } from "./workspace.js";

export interface LlmOptions extends CommonOptions {
  llmBaseUrl?: string;
  llmApiKey?: string;
  llmModel?: string;
}

function urlProblem(text: string): string | undefined {
  const url = URL.canParse(text) ? new URL(text) : undefined;
  if (!url || !/^https?:$/.test(url.protocol))
    return "The base URL must start with http:// or https://, as in http://localhost:11434/v1.";
  return url.password ? "The base URL must hold no password. Give the key as the API key." : undefined;
}

export async function configureLlm(options: LlmOptions): Promise<number> {
  const { config, world } = openSetup(options);
  const editor = new ScopeEditor(config, "global");
  const current = asRecord(editor.values.llm);
  let baseUrl = options.llmBaseUrl ?? asString(current.baseUrl) ?? DEFAULT_BASE_URL;
  let model = options.llmModel ?? asString(current.model) ?? DEFAULT_MODEL;
  let key = options.llmApiKey;
  if ((options.llmBaseUrl ?? options.llmModel ?? key) === undefined) {
    if (!isInteractive())
      throw new UserError(
        "There is no terminal to ask in. Give --llm-base-url, --llm-model and, if the endpoint needs one, --llm-api-key.",
        2,
      );
    baseUrl = await input({
      message: "Base URL of an OpenAI-compatible endpoint",
      default: baseUrl,
      validate: (text) => urlProblem(text) ?? true,
    });
    model = await input({ message: "Model", default: model });
    key =
      (await password({ message: "API key (leave empty to keep the current one, or for Ollama)", mask: true })) ||
      undefined;
  }
  const problem = urlProblem(baseUrl);
  if (problem) throw new UserError(problem, 2);
  key ??= asString(current.apiKey);
  if (key !== undefined) storeLlmKey(world, key.trim());
  const path = editor.set(["llm"], { baseUrl, model }).save();
  const hasKey = llmSettings(world, { baseUrl })?.apiKey !== undefined;
  if (options.json) return (sayJson({ baseUrl, model, hasKey, config: path }), 0);
  sayDone(`LLM set to ${model} at ${baseUrl}, ${hasKey ? "with a key that only you can read" : "with no key"}.`);
  if (!config.isOn("verify-intent")) say("To use it: policy --install-hooks verify-intent");
  return 0;
}
