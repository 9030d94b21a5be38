/** Which stage a name stands for: that of a host, a context, a profile, a file or an option's value. */
import { isLocalHost } from "../hosts.js";
import { wordsIn } from "../verbs.js";
import type { Stage } from "./model.js";

/** A stage, with what shows it. */
export interface Located {
  stage: Stage;
  evidence: string;
}

const LOCAL_NAME =
  /^(?:kind|k3d)-|^(?:minikube|docker-desktop|rancher-desktop|orbstack|colima|microk8s)$|^(?:file|sqlite3?):/;
const LOCAL = /^(?:local|localhost|localstack)$/;
const STAGING = /^(?:staging|stage|stg|dev|development|test|testing|qa|uat|sandbox|preview|demo|preprod|nonprod)\d*$/;
const PRODUCTION = /^(?:prod|production|prd|proddb)\d*$/;
/** `shop-live`, but not `live-chat`. */
const LIVE = /(?<![a-z])live(?![\w-])|^live-(?:db|database|cluster|eu|us)\b/i;
/** `non-prod`, and `prod-copy`. */
const NOT_THE_REAL_ONE = /^(?:non|pre|copy|clone|snapshot)$/;
const URL = /^(?:jdbc:)?[a-z][\w+]*:\/\/(?:[^/]*@)?([^/?]*)([^?]*)/i;

export function stageOfWords(words: readonly string[]): Stage | undefined {
  if (words.some((word) => LOCAL.test(word))) return "local";
  if (words.some((word) => STAGING.test(word))) return "staging";
  if (!words.some((word) => PRODUCTION.test(word))) return undefined;
  return words.some((word) => NOT_THE_REAL_ONE.test(word)) ? "staging" : "production";
}

/** A name with no dot and a port, as a compose file's services have. */
export const isServiceName = (host: string): boolean =>
  /^[a-z][\w-]*:\d+$/i.test(host) && stageOfWords(wordsIn(host)) !== "production";

const stageOfName = (name: string): Stage | undefined => stageOfWords(wordsIn(name.replace(LIVE, "production ")));

/** A host's ending says nothing: `shop-prod.fly.dev` is production, and `prod.cluster.local` is too. */
const stageOfHost = (host: string): Stage | undefined =>
  isLocalHost(host) ? "local" : stageOfName(host.replace(/(?<!^\.env)\.(?:dev|live|local)(?::\d*)?$/, ""));

/** The stage, and the part of the name that shows it. In an address the host decides before the path, and the login says nothing. */
function stageOf(name: string): [Stage | undefined, string] {
  const [, host, path = ""] = URL.exec(name) ?? [];
  const withoutLogin = name.slice(name.lastIndexOf("@") + 1);
  if (LOCAL_NAME.test(name) || host === "") return ["local", withoutLogin];
  if (host === undefined) return [stageOfHost(withoutLogin), withoutLogin];
  const byHost = stageOfHost(host);
  return byHost || isServiceName(host) ? [byHost ?? "local", host] : [stageOfName(path), host + path];
}

export function locate(name: string | undefined, source: string): Located | undefined {
  const [stage, shown = ""] = name ? stageOf(name) : [];
  return stage && { stage, evidence: `${source} names ${shown.slice(0, 80)}` };
}

export const productionIn = (all: readonly (Located | undefined)[]): Located | undefined =>
  all.find((located) => located?.stage === "production");
