/** What a tool acts on when its command does not say: the kube context, the cloud project, the workspace. */
import { asArray, asRecord, asString, entryOf } from "../../system/data.js";
import { join } from "../../system/paths.js";
import { tryYaml } from "../../system/yaml.js";
import type { Call } from "../call.js";
import { isKnown } from "../model.js";
import { parseOptions } from "../options.js";

/** The text of a variable, as the line or else the environment sets it. */
export function variableOf({ scope, trace }: Call, name: string): string | undefined {
  const text = scope.get(name)?.text ?? (scope.remote ? undefined : entryOf(trace.world.env, name));
  return text && isKnown(text) ? text : undefined;
}

interface Stored {
  path(call: Call): string;
  /** Its first group is the name. */
  pattern: RegExp;
}

const inHome = (call: Call, path: string): string => join(call.trace.world.home, path);

function kubeConfig(call: Call): string {
  const given = parseOptions(call.command.args, { valued: "--kubeconfig" }).value("--kubeconfig")?.text;
  const [first] =
    (given ?? variableOf(call, "KUBECONFIG"))?.split(call.trace.world.platform === "win32" ? ";" : ":") ?? [];
  return first ? call.absolute(first) : inHome(call, ".kube/config");
}

function gcloudConfig(call: Call): string {
  const folder = variableOf(call, "CLOUDSDK_CONFIG") ?? inHome(call, ".config/gcloud");
  const active = call.trace.world.files.read(join(folder, "active_config"))?.trim() || "default";
  return join(folder, `configurations/config_${active}`);
}

const STORED: Record<string, Stored> = {
  "kube context": { path: kubeConfig, pattern: /(?:^|[{,])\s*"?current-context"?: *["']?([^\s"',}]+)/m },
  "gcloud project": { path: gcloudConfig, pattern: /^project *= *(\S+)/m },
  "terraform workspace": { path: (call) => call.absolute(".terraform/environment"), pattern: /(\S+)/ },
  "docker context": { path: (call) => inHome(call, ".docker/config.json"), pattern: /"currentContext": *"([^"]+)/ },
  "Azure subscription": {
    path: (call) => inHome(call, ".azure/azureProfile.json"),
    pattern: /"name": *"([^"]+)", *"state"(?:[^{}]|\{[^{}]*\}){0,600}?"isDefault": *true/,
  },
  "fly app": { path: (call) => call.absolute("fly.toml"), pattern: /^app *= *["']([^"']+)/m },
};

/** As the line has left it, else as an earlier call did, unless the tool's own file has changed since. */
export function selected(call: Call, what: string): string | undefined {
  const { acts, surroundings, world } = call.trace;
  const onLine = acts.findLast(({ kind, targets }) => kind === "select" && targets[0] === what);
  if (onLine || call.scope.remote) return onLine?.targets[1];
  const stored = entryOf(STORED, what);
  const path = stored && world.files.real(stored.path(call));
  const earlier = surroundings.selected?.(what);
  if (earlier && earlier.time >= Math.floor((path && world.files.info(path)?.modifiedMs) || 0)) return earlier.name;
  const text = (path && world.files.read(path)) || "";
  call.trace.spend(text.length / 16);
  return stored?.pattern.exec(text)?.[1];
}

/** The cluster and the namespace that a context stands for. */
export function partsOfContext(call: Call, name: string): string[] {
  const { files } = call.trace.world;
  const text = call.scope.remote ? "" : (files.read(files.real(kubeConfig(call))) ?? "");
  call.trace.spend(text.length / 4);
  if (!/prod|prd|live/i.test(text)) return [];
  const entry = asArray(asRecord(tryYaml(text)).contexts)
    .map(asRecord)
    .find((context) => context.name === name);
  const { cluster, namespace } = asRecord(entry?.context);
  return [cluster, namespace].flatMap((part) => asString(part) ?? []);
}

/** Each matches a command's words, and its group is the name. */
const SELECTING: readonly [RegExp, string][] = [
  [/^(?:kubectl|oc) (?:config use(?:-context)?|ctx) (\S+)|^(?:kubectx|kubie ctx) (\S+)/, "kube context"],
  [/^aws .*\beks update-kubeconfig\b.* --name[ =](\S+)/, "kube context"],
  [/^gcloud container clusters get-credentials (\S+)/, "kube context"],
  [/^az aks get-credentials\b.* (?:-n|--name)[ =](\S+)/, "kube context"],
  [/^doctl (?:kubernetes|k8s) cluster kubeconfig save (\S+)/, "kube context"],
  [/^gcloud config (?:set (?:core\/)?project|configurations activate) (\S+)/, "gcloud project"],
  [/^(?:terraform|tofu) (?:-\S+ )*workspace (?:select|new) (?:-\S+ )*(\S+)/, "terraform workspace"],
  [/^pulumi stack select (\S+)/, "pulumi stack"],
  [/^docker context use (\S+)/, "docker context"],
  [/^az account set (?:-s|-n|--subscription|--name)[ =](.+)/, "Azure subscription"],
  [/^firebase use (\S+)/, "firebase project"],
];

/** A quick look at a line, before it is analysed. */
export const maySelect = (line: string): boolean =>
  /context|ctx|kubeconfig|get-credentials|config\w* (?:set|use|activate)|workspace|stack select|account set|firebase/.test(
    line,
  );

export function noteSelection(call: Call): void {
  const line = [call.command.program, ...call.command.args.slice(0, 20)].join(" ").slice(0, 500);
  if (call.scope.remote || !maySelect(line)) return;
  for (const [pattern, what] of SELECTING) {
    const name = pattern.exec(line)?.slice(1).find(Boolean);
    if (name && !/^-./.test(name)) return call.act({ kind: "select", targets: [what, name] });
  }
}
