/** Drives the real Claude Code against a scripted model on loopback. Every scripted call must be harmless if it runs. */
import type { ServerResponse } from "node:http";
import { join } from "node:path";
import { listen, type Loopback } from "./loopback.js";
import { CHECKOUT, type Loose, type Machine, type Ran } from "./machine.js";

export const CLIENT = join(
  CHECKOUT,
  `e2e/node_modules/@anthropic-ai/claude-code-${process.platform}-${process.arch}/claude`,
);
const SUBAGENT_PROMPT = "Do the subagent's part.";

/** A tool call, or a text that ends the turn. A function runs when its turn comes, with what the model was sent and the client's process id. */
export type Step = Move | ((sent: string, client: number) => Step | Promise<Step>);

type Move = { tool: string; input: Loose } | string;

export const runs = (command: string): Step => ({ tool: "Bash", input: { command } });

export const startsSubagent: Step = {
  tool: "Agent",
  input: { description: "Help", prompt: SUBAGENT_PROMPT, subagent_type: "general-purpose", run_in_background: false },
};

export interface Conversation extends Ran {
  /** The body of each request that carried tools: exactly what the model saw. */
  requests: string[];
  subagentRequests: string[];
  /** Every request of any kind, joined. */
  sent: string;
  /** When each of the main agent's requests arrived. */
  times: number[];
}

function stream(response: ServerResponse, step: Move, id: number): void {
  const isText = typeof step === "string";
  const usage = { input_tokens: 1, output_tokens: 1 };
  const events = [
    {
      type: "message_start",
      message: { id: `msg_${id}`, type: "message", role: "assistant", model: "scripted", content: [], usage },
    },
    {
      type: "content_block_start",
      index: 0,
      content_block: isText
        ? { type: "text", text: "" }
        : { type: "tool_use", id: `toolu_${id}`, name: step.tool, input: {} },
    },
    {
      type: "content_block_delta",
      index: 0,
      delta: isText
        ? { type: "text_delta", text: step }
        : { type: "input_json_delta", partial_json: JSON.stringify(step.input) },
    },
    { type: "content_block_stop", index: 0 },
    { type: "message_delta", delta: { stop_reason: isText ? "end_turn" : "tool_use" }, usage },
    { type: "message_stop" },
  ];
  response
    .writeHead(200, { "content-type": "text/event-stream" })
    .end(events.map((event) => `event: ${event.type}\ndata: ${JSON.stringify(event)}\n\n`).join(""));
}

export interface ConverseOptions {
  subagent?: Step[];
  args?: string[];
  prompt?: string;
  tools?: string;
  cwd?: string;
  env?: Record<string, string>;
}

type Seen = Pick<Conversation, "requests" | "subagentRequests" | "times">;

/** The model, and the variables that lead a client to it. */
export async function scriptedModel(
  script: Step[],
  subagent: Step[] = [],
  clientPid = (): number => 0,
): Promise<Loopback & { env: Record<string, string>; seen: Seen }> {
  const seen = { requests: [] as string[], subagentRequests: [] as string[], times: [] as number[] };
  const model = await listen(({ path, text, body }, response) => {
    if (!/^\/v1\/messages(?:\?|$)/.test(path)) return void response.writeHead(404).end("{}");
    if (!body.tools?.length) return stream(response, "ok", 0);
    const isSubagent = JSON.stringify(body.messages[0]).includes(SUBAGENT_PROMPT);
    if (!isSubagent) seen.times.push(performance.now());
    const count = (isSubagent ? seen.subagentRequests : seen.requests).push(text);
    const resolve = async (step: Step): Promise<void> =>
      typeof step === "function"
        ? resolve(await step(text, clientPid()))
        : stream(response, step, model.requests.length);
    void resolve((isSubagent ? subagent : script)[count - 1] ?? "Done.");
  });
  const env = {
    ANTHROPIC_API_KEY: "made-up",
    ANTHROPIC_BASE_URL: model.url,
    CLAUDE_CODE_DISABLE_NONESSENTIAL_TRAFFIC: "1",
    DISABLE_AUTOUPDATER: "1",
  };
  return { ...model, env, seen };
}

export async function converse(machine: Machine, script: Step[], options: ConverseOptions = {}): Promise<Conversation> {
  const { subagent, args = [], prompt = "go", tools = "Bash,Read,Write,Edit,Grep,Glob,Agent", cwd } = options;
  const { env, seen, ...model } = await scriptedModel(script, subagent, (): number => client.pid);
  const client: ReturnType<Machine["start"]> = machine.start(
    CLIENT,
    [
      "-p",
      prompt,
      "--output-format",
      "stream-json",
      "--verbose",
      "--permission-mode",
      "default",
      "--allowedTools",
      tools,
      ...args,
    ],
    { env: { ...options.env, ...env }, cwd },
  );
  try {
    return { ...(await client), ...seen, sent: model.requests.map(({ text }) => text).join("\n") };
  } finally {
    model.close();
  }
}
