/** One conversation, entry by entry, with its subagents and what the guard did. It can be read on as its files grow. */

import { subjectOf } from "../../engine/context/event.js";
import { OUTCOMES } from "../../engine/verdict.js";
import type { ToldSecret } from "../../services/secrets/told.js";
import { maskedExcerpt } from "../../services/secrets/excerpt.js";
import type { Masker } from "../../services/secrets/masker.js";
import { innerEntry, itemsOfEntry, type LineItem, startsSubagentCall } from "../../services/transcripts/items.js";
import { asRecord, asString, codeOf, groupBy, type Json, tryJson } from "../../system/data.js";
import { readIfPresent } from "../../system/files.js";
import { markAt } from "../../system/lines.js";
import { DAY_MS } from "../../system/store.js";
import { clip, oneLine } from "../../system/text.js";
import type { Entry } from "../activity/entry.js";
import { readEntries } from "../activity/read.js";
import { type ModelUse, totalsOf } from "../usage/usage.js";
import { Archive } from "./archive.js";
import { type Cursor, entriesAfter, newCursor, type SessionFile } from "./files.js";
import { entryIdOf } from "./indexer.js";
import { type Mark, type Reading, readMarks } from "./marks.js";
import type { Subagent, TraceEntry } from "./model.js";
import type { SessionRecord } from "./queries.js";

export type ModelCall = ModelUse & { id: string; source: string; time: number | undefined };

const LONGEST_RESULT = 50_000;
const REFUSED =
  /^(?:The user doesn't want|Permission (?:to use|for this)|Claude requested permissions|(?:PreToolUse:\S+ )?hook error|<tool_use_error>|\[Request interrupted|Blocked \S+ by )/i;
/** Our own words in a result, which outlast the activity log. */
const OUR_STOP = /^(?:.{0,80}hook.{0,20}: )?(?:Blocked \S+ by (\S+) because|(\S+) asks for approval): ([^]*)/;

export class SessionTrace {
  readonly entries: TraceEntry[] = [];
  readonly subagents = new Map<string, Subagent>();
  readonly modelCalls = new Map<string, ModelCall>();
  /** The count of changes so far, and for each entry the count at its last one. */
  revision = 0;
  readonly revisions = new Map<TraceEntry, number>();
  files: readonly SessionFile[] = [];
  project: string | undefined;
  permissionMode: string | undefined;
  /** The guard's latest record of this conversation. */
  lastEvent: Entry | undefined;
  /** What the status line saw. */
  readings: (Reading & Mark)[] = [];
  private title: string | undefined;
  private unknown = 0;
  private told: ToldSecret[] = [];
  /** The count of entries that `told` covers. */
  private searchedForTold = 0;
  private readonly byId = new Map<string, TraceEntry>();
  private readonly cursors = new Map<string, Cursor & { mark?: string }>();
  /** In version 1, a subagent's entries are inline, and only their chain of parents tells them apart. */
  private readonly chains = new Map<unknown, string>();
  private readonly unplaced: Entry[] = [];
  private readonly placed = new Set<string>();

  constructor(
    private readonly archive: Archive,
    /** Hears of each line as it is read. */
    private readonly onLine?: (entry: Json, source: string) => void,
  ) {}

  get id(): string {
    return this.files[0]?.session ?? "";
  }

  get masker(): Masker {
    const { maskers } = this.archive;
    for (const { kind, text } of this.entries.slice(this.searchedForTold))
      if (kind === "prompt") this.told = maskers.afterPrompt(this.project, this.told, text);
    this.searchedForTold = this.entries.length;
    return maskers.of(this.project, this.told);
  }

  entry(id: string): TraceEntry | undefined {
    return this.byId.get(id);
  }

  /** Reads what was appended. If a file was written anew, it returns a new trace. */
  refresh(files: readonly SessionFile[], activity?: readonly Entry[]): SessionTrace {
    this.files = files;
    for (const file of files) {
      const cursor = this.cursors.get(file.path) ?? { ...newCursor(), mark: undefined };
      this.cursors.set(file.path, cursor);
      try {
        if (cursor.mark && cursor.mark !== markAt(file.path, cursor.offset))
          return new SessionTrace(this.archive).refresh(files);
        for (const entry of entriesAfter(file, cursor)) this.add(entry, file.source);
        cursor.mark = markAt(file.path, cursor.offset);
      } catch (error) {
        if (!codeOf(error)) throw error;
      }
      if (file.source === "session") continue;
      const meta = asRecord(
        tryJson(readIfPresent(this.archive.world.files, file.path.replace(/\.jsonl$/, ".meta.json"))),
      );
      this.link(file.source, asString(meta.toolUseId), {
        type: asString(meta.agentType),
        description: asString(meta.description),
      });
    }
    for (const { source, call } of this.subagents.values()) {
      const brief = call ? undefined : this.entries.find((entry) => entry.source === source)?.text;
      this.link(
        source,
        call ?? this.entries.find(({ input, subagent }) => brief && !subagent && input?.prompt === brief)?.id,
      );
    }
    this.addMarks();
    this.place(activity ?? this.readActivity());
    return this;
  }

  get record(): SessionRecord {
    const [file] = this.files;
    const { entries } = this;
    const times = entries.flatMap(({ time }) => time ?? []).sort((a, b) => a - b);
    const prompts = entries.filter(({ kind, source }) => kind === "prompt" && source === "session");
    const calls = groupBy(
      entries.filter(({ tool }) => tool),
      ({ tool }) => startsSubagentCall(tool!),
    );
    const isCut = this.files.filter(({ path, size }) => (this.cursors.get(path)?.offset ?? 0) < size).length;
    return {
      id: this.id,
      agent: file?.agent ?? "claude",
      project: this.project ?? file?.folder ?? "",
      projectName: file?.folder ?? "",
      title: clip(oneLine(maskedExcerpt(this.masker, this.title ?? prompts[0]?.text ?? "", 1000)), 200),
      startedAt: new Date(times[0] ?? 0).toISOString(),
      endedAt: new Date(times.at(-1) ?? 0).toISOString(),
      turns: prompts.length,
      toolCalls: calls.get(false)?.length ?? 0,
      subagents: Math.max(calls.get(true)?.length ?? 0, this.subagents.size),
      ...totalsOf(this.archive.prices, [...this.modelCalls.values()]),
      skippedLines: [...this.cursors.values()].reduce((sum, { malformed }) => sum + malformed, this.unknown + isCut),
    };
  }

  /** An entry with its secrets hidden, and each text cut to `length`. */
  masked(entry: TraceEntry, length = Infinity): TraceEntry {
    // A result may repeat what only the call's input gives away, even where that input is not shown.
    const parts = {
      text: entry.text,
      input: entry.input ?? this.byId.get(entry.id)?.input,
      output: entry.result?.text,
    };
    const { text, input, output = "" } = maskedExcerpt(this.masker, parts, length);
    return { ...entry, text, input: entry.input && input, result: entry.result && { ...entry.result, text: output } };
  }

  private touch(entry: TraceEntry, changes: Partial<TraceEntry> = {}): void {
    this.revisions.set(Object.assign(entry, changes), ++this.revision);
  }

  private link(source: string, callId: string | undefined, facts: Partial<Subagent> = {}): void {
    const known = this.subagents.get(source);
    const id = known?.call ?? callId;
    const call = this.byId.get(id ?? "");
    this.subagents.set(source, {
      source,
      call: id,
      type: facts.type ?? known?.type ?? asString(call?.input?.subagent_type),
      description: facts.description ?? known?.description ?? asString(call?.input?.description),
    });
    if (call && !call.subagent) this.touch(call, { subagent: source });
  }

  private sourceOf(outer: Json, fileSource: string): string {
    const { isSidechain, agentId, uuid, parentUuid } = innerEntry(outer);
    if (typeof agentId === "string" && isSidechain) return `agent-${agentId}`;
    if (!isSidechain || fileSource !== "session") return fileSource;
    this.chains.set(uuid, this.chains.get(parentUuid) ?? `agent-${String(uuid).slice(0, 8)}`);
    return this.chains.get(uuid)!;
  }

  private add(line: Json, fileSource: string): void {
    this.project ??= asString(line.cwd);
    this.permissionMode = asString(line.permissionMode) ?? this.permissionMode;
    const source = this.sourceOf(line, fileSource);
    // A copy of a subagent's entry is a line of its parent's file.
    this.onLine?.(line, line.type === "progress" ? fileSource : source);
    if (source !== "session" && !this.subagents.get(source)?.call)
      this.link(source, line.type === "progress" ? asString(line.parentToolUseID) : undefined);
    for (const item of itemsOfEntry(line)) {
      const { time } = item;
      if (item.kind === "unknown") this.unknown++;
      else if (item.kind === "title") this.title = item.text;
      else if (item.kind === "usage") {
        if (item.output >= (this.modelCalls.get(item.id)?.output ?? 0))
          this.modelCalls.set(item.id, { ...item, source });
      } else if (item.kind === "result") this.addResult(item);
      else {
        const id = entryIdOf(line, item);
        if (this.byId.has(id)) continue;
        const own =
          item.kind === "call"
            ? {
                text: subjectOf({ toolInput: item.input, payload: {} }),
                tool: item.tool,
                input: item.input,
                verdict: null,
              }
            : { text: item.text, label: item.kind === "system" ? item.label : undefined };
        const entry: TraceEntry = { id, kind: item.kind, source, time, ...own };
        this.byId.set(id, entry);
        this.entries.push(entry);
        this.touch(entry);
      }
    }
  }

  private addResult({ id, text, failed, time, response }: LineItem & { kind: "result" }): void {
    const call = this.byId.get(id);
    if (!call) return;
    const [, denier, asker, reason] = (failed && OUR_STOP.exec(text)) || [];
    const refused = failed && (reason !== undefined || REFUSED.test(text));
    // A copy, so that a long output is not kept alive by a slice of it.
    this.touch(call, {
      result: {
        text: text.length > LONGEST_RESULT ? Buffer.from(clip(text, LONGEST_RESULT)).toString() : text,
        failed,
        refused,
        time,
      },
      durationMs: time && call.time ? Math.max(0, time - call.time) : undefined,
    });
    const verdict = denier ? "deny" : "ask";
    if (reason && !call.guard)
      this.touch(call, {
        verdict,
        guard: [{ event: "PreToolUse", verdict, policies: [denier ?? asker ?? ""], reason: this.masker.mask(reason) }],
      });
    const agentId = asString(asRecord(response).agentId);
    if (
      agentId &&
      startsSubagentCall(call.tool ?? "") &&
      this.files.some(({ source }) => source === `agent-${agentId}`)
    )
      this.link(`agent-${agentId}`, id);
  }

  private addMarks(): void {
    const marks = readMarks(this.archive.world, this.id);
    this.readings = marks.filter((mark) => mark.kind === "status");
    for (const [index, mark] of marks.entries()) {
      const id = `note-${mark.time}-${index}`;
      if (mark.kind === "status" || this.byId.has(id)) continue;
      const entry: TraceEntry = {
        id,
        kind: "system",
        source: "session",
        time: mark.time,
        label: mark.kind,
        text: mark.text,
      };
      this.entries.splice(
        this.entries.findLastIndex(({ source, time = 0 }) => source === "session" && time <= mark.time) + 1,
        0,
        entry,
      );
      this.byId.set(id, entry);
      this.touch(entry);
    }
  }

  private readActivity(): Entry[] {
    const { startedAt, endedAt } = this.record;
    const [since, until] = [Date.parse(startedAt) - 60_000, Date.parse(endedAt) + DAY_MS].map((time) =>
      new Date(time).toISOString(),
    );
    return [...readEntries(this.archive.world, { session: this.id, since: this.lastEvent?.time ?? since, until })]
      .map(({ entry }) => entry)
      .reverse();
  }

  /** Puts the guard's records on their calls. One may come before the transcript has its call. */
  private place(activity: readonly Entry[]): void {
    const fresh = activity.filter(
      (entry) => !this.placed.has(JSON.stringify(entry)) && this.placed.add(JSON.stringify(entry)),
    );
    this.lastEvent = fresh.at(-1) ?? this.lastEvent;
    const isAbout =
      ({ tool, summary, event, time }: Entry) =>
      (call: TraceEntry) =>
        (tool ? call.tool === tool : call.kind === "prompt") &&
        Math.abs(Date.parse(time) - (call.time ?? 0)) < 600_000 &&
        !call.guard?.some((note) => note.event === event && "time" in note) &&
        oneLine(call.text).startsWith(summary.split(/\[REDACTED|…/, 1)[0]!);
    for (const logged of [...this.unplaced.splice(0), ...fresh]) {
      if (!logged.tool && (logged.event !== "UserPromptSubmit" || logged.policies.length === 0)) continue;
      // Older records, and some agents, have no id for a call.
      const call = logged.call ? this.byId.get(logged.call) : this.entries.find(isAbout(logged));
      if (!call) {
        this.unplaced.push(logged);
        continue;
      }
      const { event, verdict, policies, reason, snapshot, stop, time } = logged;
      const note = { event, verdict, policies, reason, snapshot, stop, time };
      const guard = [...(call.guard ?? []).filter((other) => other.event !== event), note];
      this.touch(call, {
        guard,
        verdict: OUTCOMES.findLast((outcome) => guard.some((other) => other.verdict === outcome)),
      });
    }
  }
}
