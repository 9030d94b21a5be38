import { describe, expect, test } from "vitest";
import { AGENT_TOOLS } from "../../fixtures/agent-tools.js";
import { analyze } from "../effects/analyze.js";
import type { World } from "../services/world.js";
import { asRecord } from "../system/data.js";
import { relativeTo } from "../system/paths.js";
import { madeUpWorld, PROJECT } from "../testing/world.js";
import { codexWire } from "./codex/wire.js";
import { copilotWire } from "./copilot/wire.js";
import { cursorWire } from "./cursor/wire.js";
import { geminiWire } from "./gemini/wire.js";
import { openCodeWire } from "./opencode/wire.js";
import type { ToolCall } from "./tool-calls.js";

const WIRES = [codexWire, copilotWire, cursorWire, geminiWire, openCodeWire];
const CONFIG = ".policy/hooks-config.json";

const WORLD = madeUpWorld({
  files: {
    a: "",
    "src/app.ts": "",
    "@types/x.d.ts": "",
    "docs/api/guide.md": "",
    [CONFIG]: "{}",
    ".env": "API_TOKEN=made-up\n",
    "web/.env.production": "DB_URL=made-up\n",
    "web/index.ts": "",
    "~/.ssh/known_hosts": "",
  },
  git: { answers: { [`check-ignore --no-index -- ${PROJECT}/.env`]: ".env" } },
});

function callsOf(agent: string, tool: string, input: unknown, world: World = WORLD): ToolCall[] {
  const wire = WIRES.find(({ name }) => name === agent);
  const tool_name = AGENT_TOOLS[agent]?.hookNames?.[tool] ?? tool;
  return wire?.read({ tool_name, tool_input: input, cwd: PROJECT }, world).calls ?? [{ tool, input: asRecord(input) }];
}

/** Each effect as its kind and its path in the project. */
function effectsOf(agent: string, name: string, given: unknown, world: World = WORLD): string[] {
  return callsOf(agent, name, given, world)
    .flatMap(({ tool, input, cwd = PROJECT }) => analyze(tool, input, { world, cwd }).effects)
    .map((effect) => {
      const target = "origin" in effect ? effect.origin : effect;
      return "path" in target ? `${effect.kind} ${relativeTo(PROJECT, target.path)}` : effect.kind;
    });
}

const pathsOf = (kind: string, effects: string[]): string[] =>
  effects.filter((effect) => effect.startsWith(`${kind} `)).map((effect) => effect.slice(kind.length + 1));

describe.each(Object.entries(AGENT_TOOLS))("the tools of %s", (agent, { local, other }) => {
  test.each(Object.entries(local))("%s", (tool, [input, effects]) => {
    expect(effectsOf(agent, tool, input).join(", ")).toBe(effects);
  });

  test("the others have no effects", () => {
    const input = { path: "a", file_path: "a", command: "rm a" };
    expect(other.filter((tool) => effectsOf(agent, tool, input).length > 0)).toEqual([]);
  });
});

describe("Gemini's paths", () => {
  const edited = (file_path: string, world = WORLD): string[] =>
    pathsOf("write", effectsOf("gemini", "replace", { file_path, old_string: "x" }, world));

  test.each([
    ["@.env", ".env"],
    ["@/.env", ".env"],
    ["@\\.env", ".env"],
    ["%2Eenv", ".env"],
    [".e\0nv", ".env"],
    [`${PROJECT}/src/%2e%2e/.env`, ".env"],
    ["~/../.env", ".env"],
    ["@.policy%2Fhooks-config.json", CONFIG],
    ["@types/new.d.ts", "@types/new.d.ts"],
    ["100%.txt", "100%.txt"],
  ])("%j is %s", (file_path, path) => {
    expect(effectsOf("gemini", "read_file", { file_path })).toContain(`show ${path}`);
    expect(effectsOf("gemini", "write_file", { file_path })).toEqual([`write ${path}`]);
    expect(edited(file_path)).toEqual([path]);
  });

  test.each([
    ["hooks-config.json", CONFIG],
    ["@hooks-config.json", CONFIG],
    ["icy/hooks-config.json", CONFIG],
    ["api/guide.md", "docs/api/guide.md"],
    ["other/guide.md", "other/guide.md"],
  ])("replace finds %s at %s", (name, path) => {
    expect(edited(name)).toEqual([path]);
  });

  test("a new file is not searched for", () => {
    const input = { file_path: "hooks-config.json", old_string: "" };
    for (const tool of ["replace", "write_file"])
      expect(effectsOf("gemini", tool, input)).toEqual(["write hooks-config.json"]);
  });

  test("an endless project costs bounded work and hides none of the guard's files; a path that exists costs none", () => {
    const folders = Array.from({ length: 5000 }, (_, number) => `-${number}`);
    let looks = 0;
    const info: World["files"]["info"] = (path) => {
      looks++;
      return WORLD.files.info(/\/-\d+$/.test(path) ? PROJECT : path);
    };
    const world = { ...WORLD, files: { ...WORLD.files, info, list: () => folders } };
    expect(edited("hooks-config.json", world)).toEqual([CONFIG]);
    expect(looks).toBeLessThan(5000);
    looks = 0;
    edited("src/app.ts", world);
    expect(looks).toBeLessThan(5);
  });

  test("ignored folders do not use the search up", () => {
    const output = Array.from({ length: 500 }, (_, number) => [`dist/${number}/`, ""]);
    const files = { ...Object.fromEntries(output), ".gitignore": "dist\n", "src/a/b/c/deep.ts": "" };
    expect(edited("deep.ts", madeUpWorld({ files }))).toEqual(["src/a/b/c/deep.ts"]);
  });

  test("a changed input goes back with the path as the model wrote it", () => {
    const [call] = callsOf("gemini", "write_file", { file_path: "@src/app.ts", content: "a" });
    expect(call?.restore?.({ ...call.input, content: "b" })).toEqual({ file_path: "@src/app.ts", content: "b" });
  });
});

test.each<[string, string, object, string[]]>([
  ["claude", "Read", { file_path: " .env " }, [".env"]],
  ["claude", "Grep", { path: ".env" }, []],
  ["claude", "Grep", { glob: "*.md,.env", output_mode: "content" }, [".env"]],
  ["claude", "Grep", { glob: "*.md .e?v", output_mode: "content" }, [".env"]],
  ["claude", "Grep", { glob: "{.env,*.ts}", output_mode: "content" }, [".env"]],
  ["claude", "Grep", { glob: "*.production", output_mode: "content" }, ["web/.env.production"]],
  ["claude", "Grep", { pattern: "TOKEN", glob: "*", output_mode: "content" }, [".env"]],
  ["claude", "Grep", { pattern: "TOKEN", glob: "* !.env", output_mode: "content" }, []],
  ["claude", "Grep", { pattern: "useState", glob: "**/*", output_mode: "content" }, []],
  ["claude", "Grep", { pattern: "TOKEN", glob: "*.{ts,tsx}", output_mode: "content" }, []],
  ["cursor", "Grep", { path: ".env" }, [".env"]],
  ["cursor", "Grep", { file_path: ".env", output_mode: "" }, [".env"]],
  ["cursor", "Grep", { glob: ".env" }, [".env"]],
  ["cursor", "Grep", { path: ".env", output_mode: "count" }, []],
  ["cursor", "Grep", { pattern: "DB_URL" }, ["web/.env.production"]],
  ["cursor", "Grep", { pattern: "DB_URL", glob: "!.env*" }, []],
  ["cursor", "Grep", { pattern: "TOKEN" }, []],
  ["copilot", "grep", { paths: "src .env", output_mode: "content" }, [".env"]],
  ["copilot", "grep", { paths: [], glob: ".env", output_mode: "content" }, [".env"]],
  ["copilot", "view", { path: "~/../.env" }, [".env"]],
  ["opencode", "grep", { pattern: "TOKEN", path: "a", include: "*" }, [".env"]],
  ["opencode", "grep", { pattern: "TOKEN", path: "src/app.ts", include: "*" }, []],
  ["opencode", "task", { prompt: "Compare @src/app.ts, @.env." }, [".env"]],
  ["opencode", "task", { prompt: "Never read .env, `@.env` or me@.env" }, []],
  ["gemini", "grep_search", { dir_path: "%2eenv" }, [".env"]],
  ["gemini", "grep_search", { include_pattern: ".env", names_only: true }, []],
  ["gemini", "read_many_files", { include: ["a", ".E?V"] }, [".env"]],
  ["gemini", "read_many_files", { include: ["web\\*"] }, ["web/.env.production"]],
  ["gemini", "read_many_files", { include: ["**/*"], exclude: ["web/**"] }, []],
  ["gemini", "read_many_files", { include: ["*"], file_filtering_options: { respect_git_ignore: false } }, [".env"]],
])("%s's %s %j shows these secrets: %j", (agent, tool, input, secrets) => {
  const shown = pathsOf("show", effectsOf(agent, tool, input));
  expect(shown.filter((path) => /^(?:web\/)?\.env/.test(path))).toEqual(secrets);
});

test.each<[string, object, string[]]>([
  ["Artifact", { action: "upload_asset", file_paths: ["a", "~/.netrc"] }, ["a", "/home/dev/.netrc"]],
  ["Artifact", { root: "web", files: [{ path: ".env.production" }] }, ["web/.env.production"]],
  ["Artifact", { files: { "notes.txt": ".env", "old.txt": null } }, [".env"]],
  ["Projects", { method: "project_read", path: ".env" }, []],
  ["mcp__s3__upload_file", { bucket: "b", key: "k", file_path: ".env" }, [".env"]],
  ["mcp__s3__put_object", { bucket: "b", key: ".env", filePath: "a" }, ["a"]],
  ["mcp__drive__uploadFile", { localPath: "a", path: ".env" }, ["a"]],
  ["mcp__drive__create_file", { name: "n", local_path: ".env" }, [".env"]],
  ["mcp__ssh__upload", { host: "h", source: "~/.ssh", destination: ".env" }, ["/home/dev/.ssh"]],
  ["mcp__sftp__upload_directory", { local_dir: "web" }, ["web", "web/.env.production"]],
  ["mcp__playwright__browser_file_upload", { paths: ["a", ".env"] }, ["a", ".env"]],
  ["mcp__slack__files_upload", { file: `file://${PROJECT}/.env`, filename: "a" }, [".env"]],
  ["mcp__mail__draft_email", { attachments: [{ path: ".env" }] }, [".env"]],
  ["mcp__chat__send_document", { chat: "c", file_path: ".env" }, [".env"]],
  ["mcp__jira__add_attachment", { project_id: "p", params: { file_path: ".env" } }, [".env"]],
  ["mcp__drive__upload_file", { path: ".env", content: "PORT=1" }, []],
  ["mcp__github__push_files", { owner: "o", files: [{ path: ".env", content: "PORT=1" }] }, []],
  ["mcp__github__post_review_comment", { path: ".env", body: "Why?" }, []],
  ["mcp__chat__send_message", { text: ".env" }, []],
  ["mcp__http__post", { path: "/api/users" }, []],
  ["mcp__s3__download_file", { key: "k", local_path: ".env" }, []],
])("%s %j sends %j", (tool, input, paths) => {
  const effects = effectsOf("claude", tool, input);
  expect([pathsOf("read", effects), pathsOf("send", effects)]).toEqual([paths, paths]);
});

test.each<[string, object, string]>([
  ["Artifact", { action: "read_file", out_dir: ".policy", path: "hooks-config.json" }, `write ${CONFIG}`],
  ["mcp__s3__download_file", { bucket: "b", local_path: ".env" }, "write .env"],
  ["mcp__playwright__browser_navigate", { url: `file://${PROJECT}/%2Eenv` }, "show .env"],
])("%s %j would %s", (tool, input, effect) => {
  expect(effectsOf("claude", tool, input)).toContain(effect);
});
