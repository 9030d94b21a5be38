/** What the user refused, corrected and always approved, read from past conversations. */

import { analyze } from "../../effects/analyze.js";
import { EDIT_TOOLS } from "../../effects/file-tool-calls.js";
import { type Command, SHELL_TOOLS } from "../../effects/model.js";
import { runsTests } from "../../effects/test-commands.js";
import { maskedExcerpt } from "../../services/secrets/excerpt.js";
import type { World } from "../../services/world.js";
import { unique } from "../../system/data.js";
import { isWithin, relativeTo } from "../../system/paths.js";
import { clip } from "../../system/text.js";
import type { TraceEntry } from "../sessions/model.js";
import { SessionTrace } from "../sessions/trace.js";

/** The kind of call that a rule could name. */
export interface CallForm {
  /** `command`: a program and its subcommand. `path`: a file that is edited.  */
  kind: "command" | "path";
  words: string;
}

export interface Habit extends CallForm {
  /** The calls that the user turned down. */
  refused: string[];
  ran: number;
  /** A refused call did nothing else. */
  wasAlone: boolean;
}

export interface Correction {
  words: string;
  /** The calls just before it. */
  calls: string[];
}

export interface Approval {
  policy: string;
  pattern: string;
  approved: string[];
  refused: number;
}

const BY_USER = /^(?:The user doesn't want to|\[Request interrupted by user)/;
const FEEDBACK = /the user said:\s*([^]+)/;
const CORRECTS =
  /(?:^|[.!?,]\s+|\b(?:please|you should|we)\s+)(?:don'?t|do not|never|stop \w+ing|always)\b|\b(?:I (?:told|asked) you|why did you|you shouldn'?t)\b/i;
/** Looking around. A refusal of these is about the moment, not the command. */
const ONLY_LOOKS =
  /^(?:(?:cd|ls|cat|echo|printf|head|tail|grep|rg|find|wc|sort|uniq|cut|tr|sed|awk|jq|xargs|tee|sleep|pwd|which|test|\[|true|false|export|mkdir|diff|stat|file|tree|date|env|timeout|read|source|(?:ba|z)?sh|python3?|node)\b|.* (?:view|list|get|show|status|version|describe|logs?|help|doc)$|git (?:add|status|log|diff|show|branch|ls-\w+|rev-\w+|grep|blame|fetch)$)/;

/** With one of these, a command is another kind of call. */
export const FORCING = /(?:^| )--(?:force|hard|amend|no-verify|auto-approve|prod|dangerously-[\w-]+)$/;

function wordsOf({ program, args }: Command): string {
  const operands = args.filter(
    (arg, at) => !arg.startsWith("-") && !(program === "git" && /^-[cC]$/.test(args[at - 1] ?? "")),
  );
  const count =
    /^(?:gh|aws|az|gcloud|docker|kubectl)$/.test(program) || operands[0] === "run"
      ? 2
      : /^(?:rm|mv|cp|touch|kill|chmod)$/.test(program)
        ? 0
        : 1;
  const end = operands.findIndex((arg, at) => at >= count || !/^[a-z][\w:-]*$/.test(arg));
  return [program, ...operands.slice(0, end < 0 ? count : end)].join(" ");
}

function formsOf({ tool = "", text }: TraceEntry, commands: readonly Command[], project: string): CallForm[] {
  if (EDIT_TOOLS.includes(tool))
    return isWithin(text, project) ? [{ kind: "path", words: relativeTo(project, text) }] : [];
  return unique(
    commands
      .filter((command) => !command.script && !command.inert && !runsTests(command))
      .flatMap((command) => [
        ...command.args.filter((arg) => FORCING.test(arg)).map((flag) => `${wordsOf(command)} ${flag}`),
        wordsOf(command),
      ]),
  )
    .filter((words) => /^[\w.:+ -]+$/.test(words) && !ONLY_LOOKS.test(words))
    .map((words) => ({ kind: "command", words }));
}

export class Habits {
  readonly forms = new Map<string, Habit>();
  readonly approvals = new Map<string, Approval>();
  readonly corrections: Correction[] = [];
  /** A resumed conversation repeats entries. */
  private readonly seen = new Set<string>();

  constructor(private readonly world: World) {}

  add(trace: SessionTrace): void {
    const project = trace.project ?? "/";
    const shown = (text: string): string => maskedExcerpt(trace.masker, text, 2000);
    let recent: TraceEntry[] = [];
    const correct = (words: string): void => {
      if (recent.length > 0)
        this.corrections.push({
          words: shown(words),
          calls: recent.slice(-5).map(({ tool, text }) => `${tool} ${clip(shown(text), 300)}`),
        });
    };
    for (const entry of trace.entries) {
      const { id, kind, source, text, tool = "", input = {}, result } = entry;
      if (this.seen.has(id) || !this.seen.add(id)) continue;
      if (kind === "prompt" && source === "session") {
        if (text.length < 600 && CORRECTS.test(text)) correct(text);
        recent = [];
      }
      if (!result) continue;
      recent.push(entry);
      const isRefused = result.failed && BY_USER.test(result.text);
      const feedback = isRefused && FEEDBACK.exec(result.text)?.[1];
      if (feedback && CORRECTS.test(feedback)) correct(feedback);
      if (result.refused && !isRefused) continue;
      const { commands = [], effects = [] } = SHELL_TOOLS.includes(tool)
        ? analyze(tool, input, { world: this.world, cwd: project })
        : {};
      const forms = formsOf(entry, commands, project);
      for (const form of forms) {
        const key = `${form.kind} ${form.words}`;
        const habit = this.forms.get(key) ?? { ...form, refused: [], ran: 0, wasAlone: false };
        this.forms.set(key, habit);
        habit.wasAlone ||= isRefused && forms.length === 1;
        if (isRefused) habit.refused.push(shown(text));
        else habit.ran++;
      }
      const askers = entry.guard?.flatMap(({ verdict, policies }) => (verdict === "ask" ? policies : [])) ?? [];
      const patterns = unique(
        effects.flatMap((effect) =>
          effect.kind === "lose" ? effect.form : effect.kind === "destroy" ? wordsOf(effect.command) : [],
        ),
      );
      if (askers.length !== 1 || patterns.length !== 1) continue;
      const key = `${askers[0]} ${patterns[0]}`;
      const approval = this.approvals.get(key) ?? {
        policy: askers[0]!,
        pattern: patterns[0]!,
        approved: [],
        refused: 0,
      };
      this.approvals.set(key, approval);
      if (isRefused) approval.refused++;
      else approval.approved.push(shown(text));
    }
  }
}
