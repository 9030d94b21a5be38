/** Why a call gets its verdict: what `policy explain` and the dashboard's Try page show. */
import { type Act, ACTS } from "../../effects/acts/model.js";
import { type Command, type Effect, type Origin, UNKNOWN } from "../../effects/model.js";
import type { Source } from "../../engine/config/scopes.js";
import { eventOf, type HookEvent } from "../../engine/context/event.js";
import { keepHeard } from "../../engine/context/heard.js";
import { Scene } from "../../engine/context/scene.js";
import { evaluate, type Evaluation } from "../../engine/evaluate.js";
import type { Setup } from "../../engine/setup.js";
import { withRunner } from "../../engine/user-code/runner.js";
import { type Outcome, outcomeOf, outcomeOfFinding } from "../../engine/verdict.js";
import type { Wish } from "../../services/conversation/wish.js";
import { plural } from "../../system/format.js";
import { parametersOf, sourcesOf } from "./inventory.js";

export interface Explanation {
  event: string;
  tool: string | undefined;
  verdict: Outcome;
  commands: {
    program: string;
    args: string[];
    cwd: string;
    via?: string;
    remote?: string;
    script?: string;
    inert: boolean;
    effects: string[];
    acts: string[];
  }[];
  /** How many more commands there are than are listed. */
  omitted: number;
  policies: {
    name: string;
    verdict: Outcome;
    reason: string;
    /** Its verdict with no conversation to go by, where the conversation changed it. */
    withoutContext?: string;
    enabledBy: Source[];
    settings: { name: string; value: unknown; from: Source }[];
  }[];
  /** What was understood of the prompts, if there were any. */
  context?: { requests: readonly Wish[]; prohibitions: readonly Wish[]; verdictWithout: Outcome };
  problems: string[];
  /** What users' own code printed. */
  printed: string[];
  config: { scope: string; path: string }[];
}

const MOST_SHOWN = 200;

function nameOf(origin: Origin): string {
  if (origin.kind === "file") return origin.path;
  if (origin.kind === "variable") return `$${origin.name}`;
  return {
    environment: "the environment",
    credential: "a credential",
    download: "downloaded text",
    decoded: "decoded text",
  }[origin.kind];
}

function describe(effect: Effect): string {
  switch (effect.kind) {
    case "read":
      return `reads ${effect.path}`;
    case "write":
      return `${{ overwrite: "writes", append: "appends to", edit: "edits", replace: "replaces" }[effect.mode]} ${effect.path}`;
    case "delete":
      return `deletes ${effect.glob ?? effect.path}${effect.extent === "tree" ? " and all in it" : ""}`;
    case "move":
      return `moves ${effect.path} to ${effect.to}`;
    case "permissions":
      return `changes the mode or owner of ${effect.path}`;
    case "show":
    case "send":
    case "execute":
      return `${{ show: "shows", send: "sends", execute: "runs as code" }[effect.kind]} ${nameOf(effect.origin)}`;
    case "post":
      return "puts text before other people";
    case "query":
      return `queries: ${effect.statement}`;
    case "destroy":
    case "lose":
      return effect.description;
    case "kill":
      return `kills processes: ${effect.processes}`;
    case "push":
      return effect.refs
        .map(({ branch, force, deletes }) => `${deletes ? "deletes" : force ? "force-pushes" : "pushes"} ${branch}`)
        .join(", ");
    case "commit":
      return `${effect.verb} on ${effect.branch ?? "no branch"}`;
    case "unpack":
      return `unpacks ${effect.archive ?? "an archive"} into ${effect.folder}`;
    case "stage":
      return effect.everything ? "stages everything" : "stages files";
    case "discard":
      return `discards ${effect.states.join(", ")} work in ${effect.paths?.map(({ path }) => path).join(", ") ?? effect.folder}`;
    case "forget":
      return effect.what === "branch"
        ? `force-deletes ${plural(effect.names.length, "branch", "branches")}`
        : `drops ${effect.what}`;
    case "skip-hooks":
      return `skips git's hooks (${effect.how})`;
    case "package":
      return effect.does === "publish" ? "publishes a package" : "installs a package globally";
  }
}

/** Those that no effect says already. */
const describeAct = ({ kind, stage, evidence }: Act): string[] =>
  stage || !["run", "change", "create", "modify", "delete", "commit", "push", "discard", "skip-hooks"].includes(kind)
    ? [`would ${ACTS[kind]}${stage ? ` (${stage}${evidence ? `: ${evidence}` : ""})` : ""}`]
    : [];

/** The setup's world must be a dry run. `prompts` are what the user said before the event, oldest first. */
export async function explain(event: HookEvent, setup: Setup, prompts: readonly string[] = []): Promise<Explanation> {
  for (const prompt of prompts)
    keepHeard(setup.sceneOf(eventOf({ cwd: event.cwd, session_id: event.sessionId, prompt }, "UserPromptSubmit")));
  const written = setup.config.asWritten();
  const rules = [...setup.rules, ...setup.additions().rules];
  const judge = (given: Scene): Promise<Evaluation & { printed: string[] }> =>
    withRunner(setup.world, async (runner) => ({ ...(await evaluate(given, setup, runner)), printed: runner.printed }));
  const { verdict, scene, printed } = await judge(setup.sceneOf(event));
  const conversation = scene.conversation();
  const plain = conversation && (await judge(new Scene(event, setup.place, setup.world, undefined, [], {})));
  const { commands, effects, acts } = scene.analysis();
  const show = (text: string): string => scene.summarize(text.replaceAll(UNKNOWN, "<unknown>"), 400);
  // An option can mark the word after it as a secret, so a line that holds one is masked as a whole.
  const argsOf = ({ program, args }: Command): string[] => {
    const line = [program, ...args.slice(0, 100)].join(" ");
    return scene.mask(line) === line ? args.slice(0, 100).map(show) : show(line).split(" ").slice(1);
  };
  const all = [...new Set([...commands, ...[...effects, ...acts].map(({ command }) => command)])];
  return {
    event: event.type,
    tool: event.toolName,
    verdict: outcomeOf(verdict),
    commands: all.slice(0, MOST_SHOWN).map((command) => ({
      program: show(command.program || "(redirection)"),
      args: argsOf(command),
      cwd: show(command.cwd),
      via: command.wrapper?.program,
      remote: command.remote,
      script: command.script,
      inert: command.inert,
      effects: effects
        .filter((effect) => effect.command === command)
        .slice(0, 20)
        .map((effect) => show(describe(effect))),
      acts: acts
        .filter((act) => act.command === command)
        .flatMap(describeAct)
        .slice(0, 20)
        .map(show),
    })),
    omitted: Math.max(0, all.length - MOST_SHOWN),
    policies: verdict.findings.map((finding) => {
      const name = finding.policy;
      const rule = rules.find((scoped) => scoped.rule.name === name);
      const settings = parametersOf(setup.catalogue.find((policy) => policy.name === name) ?? { name }, written).filter(
        ({ name: key, from }) => from !== "default" || (key !== "action" && key !== "hint"),
      );
      return {
        name,
        verdict: outcomeOfFinding(finding),
        reason: finding.reason,
        withoutContext: finding.withoutContext?.decision,
        enabledBy: rule ? [rule.scope] : sourcesOf(name, setup.config, written),
        settings: settings.map(({ name: key, value, from }) => ({ name: key, value, from })),
      };
    }),
    context: plain && {
      requests: conversation.requests,
      prohibitions: conversation.prohibitions,
      verdictWithout: outcomeOf(plain.verdict),
    },
    problems: [...verdict.failures.map(({ message }) => message), ...verdict.notices],
    printed: printed.map(scene.mask),
    config: written.scopes
      .filter(({ path }) => setup.world.files.info(path))
      .map(({ scope, path }) => ({ scope, path })),
  };
}
