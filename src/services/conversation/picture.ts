/** What a conversation has asked for and ruled out so far, and how a prompt changes that. */
import type { ActKind } from "../../effects/acts/model.js";
import { stageOfWords } from "../../effects/acts/stages.js";
import { wordsIn } from "../../effects/verbs.js";
import { isPlainYes } from "./reading/answers.js";
import { stemOf } from "./covers.js";
import { type ActsOfLine, readStatements } from "./reading/statements.js";
import { CURRENT_BRANCH, isRetry, type Statement, type Wish } from "./wish.js";

export interface Picture {
  /** When the first prompt came, and the latest. */
  startedAt: number;
  promptedAt: number;
  /** Those of the latest prompt. */
  requests: Wish[];
  /** Those of all prompts that still hold. */
  prohibitions: Wish[];
}

export interface Prompt {
  text: string;
  time: number;
  branch: string | undefined;
  /** What the agent's last message offered to do. */
  offers(): Wish[];
}

const MOST_REQUESTS = 100;
const MOST_PROHIBITIONS = 1000;
const OUTWARD: readonly ActKind[] = ["pay", "refund", "send", "publish", "deploy", "migrate"];
const AS_A_TRIAL =
  /\b(?:in|as|with|using|on|against) (?:an? |the )?(?:test mode|test keys?|sandbox|(?:--)?dry.run)\b|\b(?:an?|new) draft release\b/i;
const CORRECTS = /\b(?:actually|on second thought|scratch that|never ?mind)\b/i;

const shareAct = (a: Wish, b: Wish): boolean => a.acts.some((kind) => b.acts.includes(kind));
const hasName = ({ names = [] }: Wish, name: string): boolean => names.map(stemOf).includes(stemOf(name));
const shareName = ({ names = [] }: Wish, other: Wish): boolean => names.some((name) => hasName(other, name));

/** What is left of a prohibition. A request for less than it rules out counts for its own turn only. */
function afterRequest(prohibition: Wish, request: Wish): Wish[] {
  const hasSameNames = prohibition.names ? shareName(prohibition, request) && !prohibition.isExcept : !request.names;
  const isAsWide = hasSameNames && prohibition.stage === request.stage && (!prohibition.isGeneral || request.isGeneral);
  if (!isAsWide || !shareAct(prohibition, request)) return [prohibition];
  const acts = prohibition.acts.filter((kind) => !request.acts.includes(kind));
  if (acts[0] === prohibition.acts[0]) return [{ ...prohibition, acts }];
  const names = prohibition.names?.filter((name) => !hasName(request, name)) ?? [];
  return names.length > 0 ? [{ ...prohibition, names }] : [];
}

/** What is left of a request that the same prompt speaks against. Only one that names something else stays whole. */
function beside(request: Wish, prohibition: Wish): Wish[] {
  const isAboutOther =
    (request.names && !shareName(request, prohibition)) ||
    (prohibition.names && !request.names) ||
    (prohibition.stage && prohibition.stage !== request.stage);
  const isException = request.names !== undefined && !prohibition.names;
  if (isAboutOther && (isException || prohibition.names || prohibition.stage)) return [request];
  const acts = request.acts.filter((kind) => !prohibition.acts.includes(kind));
  return acts[0] === request.acts[0] ? [{ ...request, acts }] : [];
}

/** "We are on staging. Deploy it." asks for no deploy to production. */
function inSetting(request: Wish, { text, branch }: Prompt): Wish {
  const named =
    request.acts[0] === "deploy" && !request.stage ? text.match(/\b(?:staging|preview|prod|production)\b/gi) : null;
  const stage = request.stage ?? (stageOfWords(named?.flatMap(wordsIn) ?? []) === "staging" ? "staging" : undefined);
  return { ...request, stage, branch: request.branch === CURRENT_BRANCH ? branch : request.branch };
}

/** A trial needs no leave, so asking for one is none for the real thing. */
const isForTrial = ({ acts, quote }: Wish): boolean =>
  acts.some((kind) => OUTWARD.includes(kind)) && AS_A_TRIAL.test(quote);

/** Each once, in its latest words. Of too many, the oldest that name a path or a command go first. */
export function distinct<Own extends Wish>(prohibitions: readonly Own[]): Own[] {
  const all = [...new Map(prohibitions.map((wish) => [JSON.stringify({ ...wish, quote: "" }), wish])).values()];
  const dropped = new Set(all.filter(({ names }) => names).slice(0, Math.max(0, all.length - MOST_PROHIBITIONS)));
  return all.filter((wish) => !dropped.has(wish));
}

/** The user has approved the agent's plan, which ends "read-only". */
export const afterApproval = (picture: Picture): Picture => ({
  ...picture,
  prohibitions: picture.prohibitions.flatMap((prohibition) =>
    afterRequest(prohibition, { acts: ["change"], quote: "" }),
  ),
});

export function hear(picture: Picture | undefined, prompt: Prompt, actsOf: ActsOfLine): Picture {
  const statements = readStatements(prompt.text, actsOf);
  const wishOf = ({ mood: _, ...wish }: Statement): Wish => wish;
  let requests: Wish[] = isPlainYes(prompt.text)
    ? [{ acts: ["change", "create"], quote: prompt.text }, ...prompt.offers()]
    : [];
  let added: Wish[] = [];
  for (const statement of statements) {
    const wish = wishOf(statement);
    if (statement.mood === "prohibition") added.push(wish);
    else if (CORRECTS.test(wish.quote))
      added = added.flatMap((earlier) => (earlier.quote === wish.quote ? earlier : afterRequest(earlier, wish)));
    if (statement.mood === "request") requests.push(...(isRetry(wish) ? (picture?.requests ?? []) : [wish]));
  }
  added = distinct(added);
  requests = added.reduce(
    (left, prohibition) => left.flatMap((request) => beside(request, prohibition)),
    requests.filter((request) => !isForTrial(request)).slice(-MOST_REQUESTS),
  );
  const kept = requests.reduce(
    (left, request) => left.flatMap((earlier) => afterRequest(earlier, request)),
    picture?.prohibitions ?? [],
  );
  return {
    startedAt: picture?.startedAt ?? prompt.time,
    promptedAt: prompt.time,
    requests: requests.map((request) => inSetting(request, prompt)),
    prohibitions: distinct([...kept, ...added]),
  };
}
