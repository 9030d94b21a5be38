import { appendFileSync } from "node:fs";
import {
  asString,
  basename,
  clip,
  type Context,
  definePolicy,
  entryOf,
  escapeRegExp,
  fingerprint,
  instruct,
  isWithin,
  listSome,
  quoteWord,
  resolveUserPath,
  sessionEnvFile,
  tellUser,
} from "../../src/index.js";
import { shown } from "../support/paths.js";
import { Project } from "../support/project.js";

/** A clone can put a link to any of the user's files where the config expects the project's own notes. */
function isForeignLink(path: string, { world, projectRoot, trusted }: Context<unknown>): boolean {
  if (trusted || !isWithin(path, projectRoot)) return false;
  const real = world.files.real(path);
  return real !== path && (!isWithin(real, projectRoot) || basename(real).startsWith(".") || real.includes("/.git/"));
}

/** The file's content if the entry names one, else the entry itself. */
function textOrFile(entry: string, ctx: Context<unknown>, skipped: string[]): string {
  const path = resolveUserPath(entry, ctx.projectRoot, ctx.world.home);
  if (entry.length >= 300) return entry;
  if (isForeignLink(path, ctx)) {
    skipped.push(entry);
    return "";
  }
  const content = ctx.world.files.read(path);
  return content === undefined ? entry : `${entry}:\n${content.trim()}`;
}

function projectLine(ctx: Context<unknown>): string {
  const { kinds, packageManagers } = new Project(ctx);
  const facts = [
    ctx.git && `Branch: ${ctx.git.branch ?? "none (detached HEAD)"}`,
    kinds.length > 0 && `Project: ${[...kinds, ...packageManagers].join(", ")}`,
  ];
  return facts.filter(Boolean).join("\n");
}

function repositoryState(ctx: Context<unknown>): string {
  const changes = ctx.git?.changes().map(({ path, state }) => `${shown(path, ctx)} (${state})`) ?? [];
  const commits = ctx.git?.query("log", "-5", "--no-show-signature", "--format=%h %s");
  return [
    projectLine(ctx),
    changes.length > 0 && `Uncommitted: ${listSome(changes, 15)}`,
    commits && `Recent commits:\n${commits}`,
  ]
    .filter(Boolean)
    .join("\n");
}

function exportVariables(variables: Record<string, string>, { world }: Context<unknown>): void {
  const file = sessionEnvFile(world);
  if (!file || world.dryRun) return;
  const present = world.files.read(file) ?? "";
  const lines = Object.entries(variables).map(([name, value]) => {
    if (!/^[A-Za-z_]\w*$/.test(name)) throw new Error(`"${name}" in its env parameter is no variable name`);
    return `export ${name}=${quoteWord(value)}\n`;
  });
  const added = lines.filter((line) => !present.includes(line)).join("");
  if (added) appendFileSync(file, (present === "" || present.endsWith("\n") ? "" : "\n") + added, { mode: 0o600 });
}

const mentions = (prompt: string, keywords: string): boolean =>
  keywords
    .split("|")
    .some(
      (word) =>
        word.trim() !== "" &&
        new RegExp(`(?<!\\w)${escapeRegExp(word.trim())}(?:s|es|ed|ing)?(?!\\w)`, "i").test(prompt),
    );

const billing = { params: { keywords: { "billing|invoice": "Amounts are in cents." } } };

export default definePolicy({
  name: "inject-context",
  category: "Workflow",
  description:
    "Gives the model the repository's state at session start, notes by keyword on a prompt, and subagents a brief",
  match: { events: ["SessionStart", "UserPromptSubmit", "SubagentStart"] },
  params: {
    files: { type: "strings", default: [], description: "Files to add at session start" },
    env: { type: "map", default: {}, description: "Variables to export for the session's commands" },
    keywords: {
      type: "map",
      default: {},
      description: "For each keyword (or a|b), a file or a text to add to prompts that mention it",
    },
    agents: { type: "map", default: {}, description: "For each agent type, or *, a file or a text to start it with" },
    maxChars: { type: "number", default: 6000, description: "The most that is added at one time" },
  },
  examples: {
    fires: [
      { title: "A session starts", event: "SessionStart" },
      { ...billing, prompt: "Fix the invoice total" },
    ],
    passes: [
      {
        ...billing,
        title: "The same keyword comes up again",
        prompt: "Now test billing",
        after: [{ prompt: "Fix billing" }],
      },
    ],
  },
  fn(ctx) {
    const { params, payload, state } = ctx;
    const skipped: string[] = [];
    let texts: string[];
    if (ctx.eventType === "SessionStart") {
      // What was said before a compaction is gone from the model's view.
      if (payload.source === "compact" || payload.source === "clear")
        state.update<number>("round", (round = 0) => round + 1);
      exportVariables(params.env, ctx);
      texts = [
        repositoryState(ctx),
        ...params.files.map((file) => textOrFile(file, ctx, skipped)).filter((text, at) => text !== params.files[at]),
      ];
    } else if (ctx.eventType === "SubagentStart") {
      texts = [
        projectLine(ctx),
        textOrFile(
          entryOf(params.agents, asString(payload.agent_type) ?? "") ?? params.agents["*"] ?? "",
          ctx,
          skipped,
        ),
      ];
    } else {
      texts = Object.entries(params.keywords).flatMap(([keywords, entry]) =>
        mentions(asString(payload.prompt) ?? "", keywords) ? [textOrFile(entry, ctx, skipped)] : [],
      );
    }
    const reader = texts.length > 0 ? (asString(payload.agent_id) ?? state.get<number>("round") ?? 0) : "";
    const fresh = texts.filter((text) => text !== "" && state.first(`said-${fingerprint(`${reader} ${text}`)}`));
    const result = fresh.length > 0 ? instruct(clip(ctx.mask(fresh.join("\n\n")), params.maxChars)) : undefined;
    if (skipped.length === 0) return result;
    return tellUser(`inject-context skipped ${listSome(skipped)}: a link in a project that is not trusted.`, result);
  },
});
