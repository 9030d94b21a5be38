/** What passes between the engine and the process that hosts a file of users' code: one JSON value a line. */
import type { Json } from "../../system/data.js";
import type { Policy } from "../api/policy.js";
import type { Heard } from "../context/heard.js";
import type { Place } from "../context/scene.js";

/** The names under which policy files import the API. */
export const API_FILES: Record<string, string> = {
  "hook-policy": "index",
  claudeye: "index",
  failproofai: "failproofai",
  "hook-policy/testing": "testing",
};

/** Requests arrive on this descriptor and replies leave on the next, so that users' code may print freely. */
export const REQUEST_FD = 3;
export const REPLY_FD = 4;

export type Described = Pick<Policy, "name" | "description" | "match" | "params" | "examples">;

export interface Job {
  /** The policy's place among those that the file registers. */
  index: number;
  owner: string;
  params: Json;
  receipt: { path: string | undefined; key: string };
}

/** A process serves the file that its first request names. */
export interface Addressed {
  type: string;
  file: string;
  cwd: string;
}

export type Request = Question & Addressed;

export type Question =
  | { type: "describe" }
  | {
      type: "run";
      job: Job;
      event: string;
      payload: Json;
      place: Place;
      heard: Heard;
      dryRun: boolean;
      deadline: number;
    }
  | { type: "examples"; index: number };

export type Reply =
  /** `busy`: the code left a timer or a connection, which could disturb the next policy. */
  | { value?: unknown; error?: string; busy?: boolean; printed?: string }
  /** A file that the code imported. */
  | { loaded: string };

export const describe = ({ name, description, match, params, examples }: Policy): Described =>
  JSON.parse(JSON.stringify({ name, description, match, params, examples })) as Described;
