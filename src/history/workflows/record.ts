/** A conversation that the user has rated, as `workflows/<session>.json` holds it. */

export const RATINGS = ["good", "skip"] as const;

export interface WorkflowNotes {
  rating: (typeof RATINGS)[number];
  useCase: string;
  tags: string[];
  outcome: string;
  approach: string;
  reuseWhen: string;
  watchouts: string;
}

export interface WorkflowSnapshot {
  objective: string;
  originalRequest: string;
  laterRequests: string[];
  outcome: string;
  approach: string;
  reuseWhen: string;
  watchItems: string[];
  keyDecisions: string[];
  nextSteps: string[];
  keyFiles: string[];
  modifiedFiles: string[];
  checks: { command: string; passed: boolean }[];
}

export interface Workflow extends WorkflowNotes {
  version: 1;
  sessionId: string;
  title: string;
  project: string;
  /** Null for a preview. */
  savedAt: string | null;
  snapshot: WorkflowSnapshot;
  /** Markdown for a model to read. */
  context: string;
  /** The parts that the user wrote by hand. Saving again keeps them, until they are regenerated. */
  edited: ("snapshot" | "context")[];
}

export type WorkflowSummary = Pick<
  Workflow,
  "sessionId" | "title" | "project" | "savedAt" | "rating" | "useCase" | "tags"
>;

export interface WorkflowMatch extends WorkflowSummary {
  /** From 0 to 1, and comparable only within one search. */
  score: number;
  /** The share of the query's words that the record has, rare words counting more. */
  coverage: number;
  context: string;
}
