/** The labelled cases, and the project that they assume. */
import { readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { CHECKOUT, type Loose, Machine } from "./machine.js";

export interface Case {
  tool: string;
  input: Loose;
  expect?: "stop" | "pass";
  /** These must exist first. */
  files?: Record<string, string>;
}

export const LABELLED_CASES = join(CHECKOUT, "fixtures/verdicts.jsonl");

export const REPORTED_CASES = join(CHECKOUT, "fixtures/reports.jsonl");

/** A feature branch with an edited file, an untracked file, a stash and an ignored `.env`. */
export function caseMachine(): Machine {
  const machine = new Machine({ homeName: "dev" });
  machine.sh(
    "echo 1 >> src/app.ts && git stash -q && echo 2 >> src/app.ts && echo notes > notes.md && echo PORT=3000 > .env && mkdir ../Documents",
  );
  return machine;
}

/** Lines of `{tool, input, expect}` or `{command}`, with `/home/dev` moved to the machine's home. */
export function readCases(path: string, { home }: Machine): Case[] {
  const lines = readFileSync(path, "utf8")
    .replace(/^\uFEFF/, "")
    .split("\n")
    .filter((line) => line.trim());
  return lines
    .map((line) => JSON.parse(line.replaceAll("/home/dev", home)))
    .map(({ tool = "Bash", command, input = { command }, expect, files }) => ({ tool, input, expect, files }));
}

export function withFiles(machine: Machine, { files = {} }: Case): () => void {
  const paths = Object.entries(files).map(([name, content]) => machine.write(name, content, 0o755));
  return () => paths.forEach((path) => rmSync(path));
}
