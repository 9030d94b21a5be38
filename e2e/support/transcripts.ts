/** Transcripts in Claude Code's form, written by hand. */

import { type Loose, Machine } from "./machine.js";

export class Script {
  readonly lines: Loose[] = [];
  private time: number;

  constructor(
    readonly id: string,
    private readonly common: Loose = {},
    start = "2026-03-01T10:00:00Z",
  ) {
    this.time = Date.parse(start);
  }

  add(entry: Loose): this {
    const uuid = `${this.id}${this.common.agentId ?? ""}-${this.lines.length}`;
    this.lines.push({
      uuid,
      parentUuid: this.lines.at(-1)?.uuid ?? null,
      sessionId: this.id,
      cwd: "/work/shop",
      timestamp: new Date((this.time += 1000)).toISOString(),
      ...this.common,
      ...entry,
    });
    return this;
  }

  prompt(content: string): this {
    return this.add({ type: "user", message: { role: "user", content } });
  }

  /** Each model call takes 100 tokens and gives 10. */
  says(block: string | Loose, model = "claude-sonnet-4-5-20250929"): this {
    const id = `msg-${this.id}${this.common.agentId ?? ""}-${this.lines.length}`;
    return this.add({
      type: "assistant",
      message: {
        id,
        model,
        role: "assistant",
        content: [typeof block === "string" ? { type: "text", text: block } : block],
        usage: { input_tokens: 100, output_tokens: 10 },
      },
    });
  }

  calls(name: string, input: Loose, content = "ok", { failed = false, response = {} as Loose } = {}): this {
    const id = `call-${this.id}${this.common.agentId ?? ""}-${this.lines.length}`;
    return this.says({ type: "tool_use", id, name, input }).add({
      type: "user",
      toolUseResult: response,
      message: { role: "user", content: [{ type: "tool_result", tool_use_id: id, content, is_error: failed }] },
    });
  }

  get text(): string {
    return this.lines.map((line) => `${JSON.stringify(line)}\n`).join("");
  }

  save(machine: Machine): string {
    const name = this.common.agentId ? `${this.id}/subagents/agent-${this.common.agentId}` : this.id;
    return machine.write(
      `~/.claude/projects/${String(this.common.cwd ?? "/work/shop").replaceAll("/", "-")}/${name}.jsonl`,
      this.text,
    );
  }
}

/** A session with an edit, a failed call and an Explore subagent: 6 model calls. */
export function saveWithSubagent(machine: Machine, id: string): Script {
  new Script(id, { agentId: "a1", isSidechain: true })
    .prompt("Find the cart")
    .calls("Grep", { pattern: "cart" })
    .says("In cart.ts")
    .save(machine);
  const script = new Script(id)
    .prompt("Fix the checkout total")
    .calls("Agent", { subagent_type: "Explore", description: "Look around", prompt: "Find the cart" }, "In cart.ts", {
      response: { agentId: "a1" },
    })
    .calls("Edit", { file_path: "/work/shop/cart.ts", old_string: "sum", new_string: "total" })
    .calls("Bash", { command: "npm test" }, "1 failed", { failed: true })
    .says("Done.");
  script.save(machine);
  return script;
}
