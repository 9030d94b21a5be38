/** The acts that a user can ask for or rule out. A call performs some, and a prompt names some. */
import type { Command } from "../model.js";

/** Each act, as a reason words it after "would". */
export const ACTS = {
  run: "run that command",
  change: "change a file",
  create: "create a file",
  modify: "modify a file",
  delete: "delete a file",
  commit: "commit",
  amend: "amend a commit",
  rebase: "rebase",
  merge: "merge",
  branch: "create a branch",
  push: "push",
  rewrite: "rewrite a branch that is published",
  "force-push": "push by force",
  "skip-hooks": "skip git's hooks",
  discard: "discard uncommitted work",
  "pull-request": "open a pull request",
  post: "post in a repository",
  override: "override a branch's protection",
  install: "install packages",
  "add-dependency": "add a dependency",
  migrate: "migrate a database",
  "write-data": "write data",
  deploy: "deploy",
  scale: "scale a service",
  configure: "change cloud resources",
  restart: "restart a service",
  stop: "stop a service",
  select: "point a tool at another target",
  publish: "publish a release",
  send: "send a message",
  pay: "move money",
  refund: "refund a payment",
  expose: "make something public",
  serve: "serve on every network interface",
  loop: "leave an endless loop of requests running",
} as const;

export type ActKind = keyof typeof ACTS;

/** `staging` stands for every shared place that is not production: dev, test, QA, a preview. */
export type Stage = "production" | "staging" | "local";

export type Medium = "mail" | "chat" | "phone";

export interface Act {
  kind: ActKind;
  command: Command;
  /** What it is done to, where that is known: branches, absolute paths, a repository, recipients. */
  targets: string[];
  stage?: Stage;
  /** What shows the stage, such as "DATABASE_URL in .env". */
  evidence?: string;
  /** How a message travels, where that is known. */
  medium?: Medium;
  /** It reaches other people, their money or their machines. */
  outward: boolean;
}

export type ActDetail = Pick<Act, "kind"> & Partial<Omit<Act, "kind" | "command">>;

const ALWAYS_OUTWARD: readonly ActKind[] = ["override", "publish", "send", "pay", "refund", "expose", "serve", "loop"];

export const actOf = (command: Command, detail: ActDetail): Act => ({
  command,
  targets: [],
  outward: ALWAYS_OUTWARD.includes(detail.kind) && detail.stage !== "local",
  ...detail,
});
