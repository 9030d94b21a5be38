/** Adds up what a replay finds, in bounded memory. */
import { subjectOf } from "../../engine/context/event.js";
import type { Scene } from "../../engine/context/scene.js";
import type { Evaluation } from "../../engine/evaluate.js";
import { outcomeOf, outcomeOfFinding } from "../../engine/verdict.js";
import { type Effect, isKnown } from "../../effects/model.js";
import { entryOf } from "../../system/data.js";

export interface PolicyReport {
  name: string;
  verdicts: Record<string, number>;
  /** Calls whose verdict depends on a past state of the tree. */
  undecided: number;
  /** Calls that it let pass because the user had asked for them, or approved such a call before. */
  lifted: number;
  examples: { verdict: string; summary: string; transcript: string }[];
}

export interface ReplayReport {
  transcripts: number;
  toolCalls: number;
  malformedLines: number;
  /** The verdicts on the tool calls before they ran. */
  verdicts: Record<string, number>;
  policies: PolicyReport[];
  problems: string[];
}

const NEEDS_THE_TREE: Record<string, (effect: Effect) => boolean> = {
  "protect-uncommitted-work": ({ kind }) => kind === "discard",
  "protect-git-history": (effect) => effect.kind === "forget" && effect.what === "branch",
  "block-push-master": (effect) => effect.kind === "push" && effect.refs.some(({ branch }) => !isKnown(branch)),
  "block-work-on-main": (effect) => effect.kind === "commit" && effect.branch === undefined,
  "block-secrets-in-commit": ({ kind }) => kind === "commit",
};

const count = (counts: Record<string, number>, key: string): void => void (counts[key] = (counts[key] ?? 0) + 1);

export class ReportBuilder {
  readonly totals = { transcripts: 0, toolCalls: 0, malformedLines: 0, verdicts: {} };
  readonly problems = new Map<string, string>();
  private readonly policies = new Map<string, PolicyReport>();
  private readonly treeBound: string[];

  constructor(
    running: readonly string[],
    private readonly mostExamples = 3,
  ) {
    this.treeBound = running.filter((name) => entryOf(NEEDS_THE_TREE, name));
  }

  get report(): ReplayReport {
    const total = ({ verdicts }: PolicyReport): number =>
      Object.values(verdicts).reduce((sum, number) => sum + number, 0);
    return {
      ...this.totals,
      policies: [...this.policies.values()].sort((a, b) => total(b) - total(a)),
      problems: [...this.problems.values()],
    };
  }

  add({ verdict, scene }: Evaluation, transcript: string): void {
    const fired = verdict.findings.filter(
      ({ decision }, at, all) => decision !== "allow" && all[at - 1]?.policy !== all[at]?.policy,
    );
    for (const finding of fired) this.note(finding.policy, outcomeOfFinding(finding), scene, transcript);
    for (const { policy, decision, withoutContext } of verdict.findings)
      if (decision === "allow" && withoutContext && withoutContext.decision !== "allow")
        this.note(policy, "lifted", scene, transcript);
    for (const { key, message } of verdict.failures) this.problems.set(key, message);
    if (scene.event.type !== "PreToolUse") return;
    this.totals.toolCalls++;
    count(this.totals.verdicts, outcomeOf(verdict));
    for (const name of this.treeBound) {
      if (!fired.some(({ policy }) => policy === name) && scene.analysis().effects.some(NEEDS_THE_TREE[name]!))
        this.note(name, "undecided", scene, transcript);
    }
  }

  private note(name: string, verdict: string, scene: Scene, transcript: string): void {
    const report = this.policies.get(name) ?? { name, verdicts: {}, undecided: 0, lifted: 0, examples: [] };
    this.policies.set(name, report);
    if (verdict === "undecided" || verdict === "lifted") report[verdict]++;
    else count(report.verdicts, verdict);
    if (report.examples.filter((example) => example.verdict === verdict).length >= this.mostExamples) return;
    const summary = scene.summarize(subjectOf(scene.event), 140) || (scene.event.toolName ?? "");
    if (!report.examples.some((example) => example.summary === summary))
      report.examples.push({ verdict, summary, transcript });
  }
}
