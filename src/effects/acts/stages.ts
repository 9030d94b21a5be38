/** Which stage a name stands for: that of a host, a context, a profile, a file or an option's value. */
import { wordsIn } from "../verbs.js";
import type { Stage } from "./model.js";

/** A stage, with what shows it. */
export interface Located {
  stage: Stage;
  evidence: string;
}

const LOCAL_HOST =
  /^(?:localhost|127(?:\.\d+){3}|0\.0\.0\.0|\[?::1\]?|host\.docker\.internal|[\w.-]+\.(?:localhost|test))(?::\d*)?$/i;
const LOCAL_NAME =
  /^(?:kind|k3d)-|^(?:minikube|docker-desktop|rancher-desktop|orbstack|colima|microk8s)$|^(?:file|sqlite3?):/;
const LOCAL = /^(?:local|localhost|localstack)$/;
const STAGING = /^(?:staging|stage|stg|dev|development|test|testing|qa|uat|sandbox|preview|demo|preprod|nonprod)\d*$/;
const PRODUCTION = /^(?:prod|production|prd|live|proddb)\d*$/;
/** `non-prod`, and `prod-copy`. */
const NOT_THE_REAL_ONE = /^(?:non|pre|copy|clone)$/;
const URL = /^(?:jdbc:)?[a-z][\w+]*:\/\/(?:[^/]*@)?([^/?]*)([^?]*)/i;

export const isLocalHost = (host: string): boolean => LOCAL_HOST.test(host);

export function stageOfWords(words: readonly string[]): Stage | undefined {
  if (words.some((word) => LOCAL.test(word))) return "local";
  if (words.some((word) => STAGING.test(word))) return "staging";
  if (!words.some((word) => PRODUCTION.test(word))) return undefined;
  return words.some((word) => NOT_THE_REAL_ONE.test(word)) ? "staging" : "production";
}

/** A host's ending says nothing: `shop-prod.fly.dev` is production, and `prod.cluster.local` is too. */
const stageOfHost = (host: string): Stage | undefined =>
  isLocalHost(host) ? "local" : stageOfWords(wordsIn(host.replace(/\.(?:dev|live|local)(?::\d*)?$/, "")));

/** In an address the host decides before the path, and the login says nothing. */
export function stageOf(name: string): Stage | undefined {
  if (LOCAL_NAME.test(name)) return "local";
  const [, host, path = ""] = URL.exec(name) ?? [];
  if (host === undefined) return stageOfHost(name.slice(name.lastIndexOf("@") + 1));
  return host === "" ? "local" : (stageOfHost(host) ?? stageOfWords(wordsIn(path)));
}

/** A name as a reason may show it: an address is cut down to its host. */
export const shownName = (name: string): string => (URL.exec(name)?.[1] ?? name).slice(0, 80);

export function locate(name: string | undefined, source: string): Located | undefined {
  const stage = name ? stageOf(name) : undefined;
  return name && stage ? { stage, evidence: `${source} names ${shownName(name)}` } : undefined;
}

export const productionIn = (all: readonly (Located | undefined)[]): Located | undefined =>
  all.find((located) => located?.stage === "production");
