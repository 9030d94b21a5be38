import type { McpServer } from "@modelcontextprotocol/sdk/server/mcp.js";
import { mcpCaller } from "../../agents/claude-code/environment.js";
import { eventOf } from "../../engine/context/event.js";
import { Setup } from "../../engine/setup.js";
import { readPage } from "../../history/activity/read.js";
import { Archive } from "../../history/sessions/archive.js";
import { addMark, NOTE_KINDS } from "../../history/sessions/marks.js";
import { searchSessions } from "../../history/sessions/queries.js";
import { saveWorkflow, tagsOf } from "../../history/workflows/compose.js";
import { RATINGS } from "../../history/workflows/record.js";
import { similarWorkflows } from "../../history/workflows/similar.js";
import { SavedProject } from "../../services/undo/saved-project.js";
import { asRecord, type Json, UserError } from "../../system/data.js";
import { clip } from "../../system/text.js";
import { explain } from "../reports/explanation.js";
import { summaryOfSnapshot } from "../reports/snapshot-summary.js";
import * as z from "zod";
/** What the agent may ask of us. No tool changes the config, restores a file or grants a pass. */

const LONGEST_ANSWER = 24_000;
const LONGEST_ENTRY = 500;

const count = (fallback: number, most: number): z.ZodDefault<z.ZodNumber> =>
  z.number().int().min(1).max(most).default(fallback);
const words = z.string().min(1).max(4000);
const note = z.string().max(4000).optional();

export function addTools(server: McpServer, open: (dryRun: boolean) => Setup): void {
  const archive = new Archive(open(false));
  const { world, setup } = archive;
  const { projectRoot } = setup.place;
  const mask = <Data>(data: Data): Data => archive.maskers.of(setup.config.roots.start).mask(data);

  /** The hook saw this very call, and so knows its conversation even after a /clear. */
  function sessionOf(given: string | undefined, meta: Json): string {
    const { call, session } = mcpCaller(world.env, meta);
    const recent = readPage(world, { project: projectRoot }, 200).map(({ entry }) => entry);
    const id = given ?? recent.find((entry) => call && entry.call === call)?.session ?? session ?? recent[0]?.session;
    if (!id) throw new UserError("This conversation's id is not known. Pass sessionId.");
    return id;
  }

  function add<Shape extends z.ZodRawShape>(
    name: string,
    description: string,
    inputSchema: Shape,
    run: (input: z.infer<z.ZodObject<Shape>>, meta: Json) => unknown,
    writes = false,
  ): void {
    const annotations = { readOnlyHint: !writes, destructiveHint: false, openWorldHint: false };
    server.registerTool(
      name,
      { description, inputSchema: inputSchema as z.ZodRawShape, annotations },
      async (input, { _meta }) => {
        const text = JSON.stringify(mask(await run(input as never, asRecord(_meta))));
        return { content: [{ type: "text", text: clip(text, LONGEST_ANSWER) }] };
      },
    );
  }

  add(
    "search_sessions",
    "Search the prompts, replies, commands and file paths of past conversations. Every word must occur.",
    { query: words, limit: count(10, 25) },
    async ({ query, limit }) =>
      (await searchSessions(archive, query, { limit })).map((hit) => ({ ...hit, marks: undefined })),
  );

  add(
    "read_session",
    "Read a past conversation, a page at a time. Pass the answer's nextOffset to go on.",
    { sessionId: words, offset: z.number().int().min(0).default(0), limit: count(30, 100) },
    ({ sessionId, offset, limit }) => {
      const trace = archive.trace(sessionId);
      const all = trace.entries.filter(({ kind }) => kind !== "thinking");
      let room = LONGEST_ANSWER - 2000;
      const entries = all.slice(offset, offset + limit).flatMap((entry) => {
        const { kind, source, tool, label, text, result, verdict } = trace.masked(
          { ...entry, input: undefined },
          entry.tool ? LONGEST_ENTRY : 4 * LONGEST_ENTRY,
        );
        const brief = {
          kind,
          source,
          tool,
          label,
          text,
          result: result?.text,
          failed: result?.failed || undefined,
          verdict: verdict ?? undefined,
        };
        return (room -= JSON.stringify(brief).length + 1) >= 0 ? [brief] : [];
      });
      return {
        ...trace.record,
        entries,
        nextOffset: offset + entries.length < all.length ? offset + entries.length : null,
      };
    },
  );

  add(
    "find_similar_workflows",
    "Find saved workflows of earlier conversations that are like a task. Describe the task in a sentence.",
    { query: words, tags: z.array(z.string()).optional(), limit: count(3, 10) },
    async ({ query, tags, limit }) => {
      const { results, warning } = await similarWorkflows(archive, query, { tags: tagsOf(tags), limit });
      return {
        results: results.map((match) => ({ ...match, context: clip(match.context, 15_000 / results.length) })),
        warning,
      };
    },
  );

  add(
    "rate_session",
    "Keep this conversation in the workflow library, with the user's rating.",
    {
      rating: z.enum(RATINGS),
      useCase: note,
      tags: z.array(z.string().max(60)).max(20).optional(),
      outcome: note,
      approach: note,
      reuseWhen: note,
      watchouts: note,
      sessionId: words.optional(),
    },
    ({ sessionId, ...notes }, meta) => {
      const { sessionId: id, title, rating, tags } = saveWorkflow(archive, sessionOf(sessionId, meta), notes);
      return { sessionId: id, title, rating, tags };
    },
    true,
  );

  add(
    "add_note",
    "Note a plan, a decision or a verification on this conversation's timeline.",
    { kind: z.enum(NOTE_KINDS), text: words, sessionId: words.optional() },
    ({ kind, text, sessionId }, meta) => {
      const id = sessionId ? archive.trace(sessionId).id : sessionOf(undefined, meta);
      addMark(world, id, { kind, text: mask(text) });
      return { sessionId: id, kind };
    },
    true,
  );

  add(
    "explain",
    "See what the guard would say to a shell command, and why. Nothing is run.",
    { command: words },
    async ({ command }) => {
      const { verdict, policies, commands } = await explain(
        eventOf({ cwd: setup.config.roots.start, tool_name: "Bash", tool_input: { command } }, "PreToolUse"),
        open(true),
      );
      return {
        verdict,
        policies: policies.map(({ name, reason }) => ({ name, reason })),
        effects: commands
          .flatMap(({ effects }) => effects)
          .slice(0, 40)
          .map((effect) => clip(mask(effect), 300)),
      };
    },
  );

  add(
    "list_snapshots",
    "List what this project's snapshots hold, newest first. The user restores one with `policy undo <id>`.",
    { limit: count(10, 25) },
    ({ limit }) => {
      const listed = [];
      for (const snapshot of new SavedProject(world, projectRoot).snapshots()) {
        const { files, command, ...rest } = summaryOfSnapshot(snapshot);
        if (
          listed.push({ ...rest, command: clip(command, 200), fileCount: files.length, files: files.slice(0, 8) }) >=
          limit
        )
          break;
      }
      return listed;
    },
  );
}
