/** Folds policies' results into one verdict. */
import { asString, isRecord, type Json } from "../system/data.js";
import { clip } from "../system/text.js";
import { isStop } from "./api/events.js";
import type { Finding } from "./api/policy.js";
import { type Decision, DECISIONS, type Result } from "./api/results.js";
import type { Settings } from "./config/scopes.js";
import type { Scene } from "./context/scene.js";
import { type Habits, habitsIn } from "./habits.js";

const STRICTEST_FIRST = ["halt", "deny", "ask", "approve"] as const;
const LONGEST_REASON = 9000;

export interface Verdict {
  decision: (typeof STRICTEST_FIRST)[number] | "allow";
  findings: Finding[];
  input?: Json;
  output?: unknown;
  /** Messages for the user from policies. */
  notices: string[];
  /** What is not working as configured. The user hears of each once in a conversation. */
  failures: Failure[];
}

export interface Failure {
  /** The same for every occurrence of one fault. */
  key: string;
  message: string;
}

/** One word for a verdict, as logs and reports show it. */
export const OUTCOMES = ["allow", "approve", "observe", "replace", "instruct", "ask", "deny", "halt"] as const;

export type Outcome = (typeof OUTCOMES)[number];

export function outcomeOfFinding({ decision, observed }: Finding): Outcome {
  return observed ? "observe" : decision === "replace-input" || decision === "replace-output" ? "replace" : decision;
}

export function outcomeOf({ decision, findings }: Verdict): Outcome {
  const outcomes = findings.map(outcomeOfFinding);
  return decision !== "allow"
    ? decision
    : ((["replace", "instruct", "observe"] as const).find((outcome) => outcomes.includes(outcome)) ?? "allow");
}

/** Checks what a policy returned. Nothing means `allow`. */
export function toResult(value: unknown): Result {
  if (value === undefined || value === null) return { decision: "allow" };
  if (!isRecord(value) || !DECISIONS.includes(value.decision as Decision)) {
    throw new TypeError(
      `it returned ${clip(JSON.stringify(value) ?? typeof value, 80)}, which is no result: return allow(), deny(reason) or the like`,
    );
  }
  if (value.decision === "replace-input" && !isRecord(value.input))
    throw new TypeError("replaceInput needs the tool's whole input, as an object");
  if (value.decision === "replace-output" && value.output === undefined)
    throw new TypeError("replaceOutput needs an output");
  const reason =
    value.reason === undefined || value.reason === null
      ? undefined
      : (asString(value.reason) ?? JSON.stringify(value.reason));
  return {
    ...(value as unknown as Result),
    reason,
    notice: asString(value.notice),
    instruction: asString(value.instruction),
    note: asString(value.note),
    habit: asString(value.habit),
    withoutContext: value.withoutContext ? toResult(value.withoutContext) : undefined,
  };
}

/** The result as it would be with no conversation to go by. */
export const withoutContext = ({ withoutContext: plain, snapshot, ...result }: Result): Result =>
  plain ? { ...plain, snapshot } : { ...result, snapshot, habit: undefined };

type Configured = Partial<Pick<Settings, "action" | "hint" | "isFirm">>;

/** Mildest first. */
const OBJECTIONS: readonly Decision[] = ["instruct", "ask", "deny", "halt"];

export class Tally {
  private readonly changes: Pick<Verdict, "input" | "output"> = {};
  private readonly notices = new Set<string>();
  private readonly failures = new Map<string, string>();

  /** The scene changes whenever a policy replaces the input or output. */
  constructor(
    public scene: Scene,
    /** The user has allowed this call, so objections are only logged. */
    private readonly isAllowed = false,
    private readonly habits?: Habits,
  ) {}

  get decision(): Verdict["decision"] {
    return (
      STRICTEST_FIRST.find((decision) =>
        this.scene.findings.some((finding) => finding.decision === decision && !finding.observed),
      ) ?? "allow"
    );
  }

  get stopped(): boolean {
    return this.decision === "deny" || this.decision === "halt";
  }

  get verdict(): Verdict {
    const failures = [...this.failures].map(([key, message]) => ({ key, message }));
    return {
      decision: this.decision,
      findings: this.scene.findings,
      ...this.changes,
      notices: [...this.notices],
      failures,
    };
  }

  fail(key: string, message: string): void {
    this.failures.set(key, this.scene.summarize(message, 600));
  }

  skip(policy: string, cause: string): void {
    this.fail(`policy ${policy}`, `The policy ${policy} failed and was skipped: ${cause}`);
  }

  get objections(): Finding[] {
    return this.scene.findings.filter(({ decision, observed }) => OBJECTIONS.includes(decision) && !observed);
  }

  /** Takes back what the conversation changed in a policy's finding, if that was stricter without it. */
  leaveOutContext(finding: Finding): void {
    const { decision = "allow", reason = "" } = finding.withoutContext ?? {};
    if (OBJECTIONS.indexOf(decision) <= OBJECTIONS.indexOf(finding.decision) || this.isAllowed) return;
    Object.assign(finding, { decision, reason, withoutContext: undefined, habit: undefined });
  }

  /** Gives an objection a hint, and a stricter action. A milder one changes nothing. */
  raise(finding: Finding, { action, hint }: Pick<Settings, "action" | "hint">): void {
    const isStricter = OBJECTIONS.indexOf(action as Decision) > OBJECTIONS.indexOf(finding.decision);
    if (isStricter) finding.decision = action as Decision;
    if (hint && !finding.reason.endsWith(hint)) finding.reason = this.safe(`${finding.reason} ${hint}`);
  }

  /** For a policy's second run. It can neither approve nor replace, and does not repeat the first. */
  addObjection(policy: string, settings: Configured, result: Result): void {
    const { decision, reason, notice, habit } = this.inContext(policy, settings, result);
    const isKnown = this.objections.some(
      (own) => own.policy === policy && own.reason.startsWith(this.safe(reason ?? "")),
    );
    if (!isKnown)
      this.add(
        policy,
        settings,
        OBJECTIONS.includes(decision) ? { decision, reason, notice, habit } : { decision: "allow", notice },
      );
  }

  private safe(text: string): string {
    return clip(this.scene.mask(text.slice(0, LONGEST_REASON * 2)), LONGEST_REASON);
  }

  /** The config may rule the conversation out, and the user may have approved such an ask before. */
  private inContext(policy: string, { isFirm }: Configured, result: Result): Result {
    if (isFirm) return withoutContext(result);
    const [habit] = habitsIn(this.scene, [{ ...result, policy, reason: "" }]);
    if (!habit || !this.habits?.has(habit)) return result;
    const reason = `The user approved this before, for the whole project: ${habit.name}.`;
    return { decision: "allow", reason, snapshot: result.snapshot, withoutContext: withoutContext(result) };
  }

  add(policy: string, settings: Configured, given: Result): void {
    const { scene } = this;
    const { action, hint } = settings;
    const result = this.inContext(policy, settings, given);
    const record = (finding: Finding): void => {
      const same = ({ policy: name, decision, reason }: Finding): boolean =>
        name === policy && decision === finding.decision && reason === finding.reason;
      if (!scene.findings.some((other) => same(other) && other.observed === finding.observed))
        scene.findings.push(finding);
    };
    const objects = OBJECTIONS.includes(result.decision);
    const observed =
      (action === "observe" && result.decision !== "allow") || (this.isAllowed && objects) ? true : undefined;
    const decision =
      !objects || !action || action === "observe" || action === "off"
        ? result.decision
        : action === "warn"
          ? "instruct"
          : action;
    if (result.notice && !observed) this.notices.add(this.safe(result.notice));
    if (decision === "allow" && !result.reason && !result.instruction) return;

    const reason = [result.reason || (objects ? "No reason was given." : ""), objects && hint]
      .filter(Boolean)
      .join(" ");
    const { snapshot, habit, withoutContext: plain } = result;
    const context = plain && { withoutContext: { decision: plain.decision, reason: this.safe(plain.reason ?? "") } };
    record({
      policy,
      decision,
      reason: this.safe(reason),
      observed,
      snapshot,
      ...context,
      ...(habit && { habit: this.safe(habit) }),
    });
    if (observed) return;
    if (result.note && !isStop(scene.event.type))
      record({ policy, decision: "instruct", reason: this.safe(result.note) });
    if (result.instruction) record({ policy, decision: "instruct", reason: this.safe(result.instruction) });
    if (decision === "replace-input" && /^(?:PreToolUse|PermissionRequest)$/.test(scene.event.type)) {
      this.scene = scene.withPayload({ tool_input: (this.changes.input = result.input) });
    }
    if (decision === "replace-output" && scene.event.type === "PostToolUse") {
      this.scene = scene.withPayload({ tool_response: (this.changes.output = result.output) });
    }
  }
}
