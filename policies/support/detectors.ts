/** What each sanitizer looks for. They stand together, since any of them may act for the others. */
import {
  asRecord,
  type Context,
  createTagger,
  type Detector,
  exactValues,
  findBearerTokens,
  findConnectionPasswords,
  findJwts,
  findKnownSecrets,
  findLabelledSecrets,
  findPrivateKeys,
  findVendorTokens,
  once,
  placeholdersIn,
  unique,
  userPatterns,
} from "../../src/index.js";
import { shown } from "./paths.js";

const SOURCE = /\.(?:[cm]?[jt]sx?|py|rb|go|rs|java|kt|swift|[ch](?:pp)?|cs|php|exs?|scala|dart|vue|svelte)$/;
const LEFT_ALONE =
  /(?:^|(?<!\b(?:envs?|environments?|overlays|stages?))\/)(?:__tests__|tests?|spec|testdata|(?:__)?(?:fixtures|mocks|snapshots)(?:__)?)\/|[._-](?:test|spec)\.\w+$|(?:^|\/)test_[^/]+$|[.-]lock(?:\.\w+)?$|go\.sum$/;

/** These print nothing but what they are given. Any other program's output is its own, whatever files it reads. */
const PASSES_TEXT_ON =
  /^(?:cd|ls|echo|printf|cat|bat|tac|head|tail|nl|less|more|sed|awk|[ef]?grep|rg|diff|cut|sort|uniq|wc|jq|tee|true|get-content)$/;

/** Source code is read more warily, and tests, fixtures and lock files not at all. */
function byLabel(ctx: Context<unknown>): Detector {
  const paths = once(() =>
    ctx.eventType === "PreToolUse"
      ? []
      : ctx.effects.flatMap((effect) =>
          effect.kind === "read" || effect.kind === "write" ? shown(effect.path, ctx) : [],
        ),
  );
  const isAll = (pattern: RegExp): boolean =>
    ctx.commands.every(({ program }) => PASSES_TEXT_ON.test(program)) &&
    paths().length > 0 &&
    paths().every((path) => pattern.test(path));
  return (text) => {
    const found = findLabelledSecrets(text);
    if (found.length === 0 || isAll(LEFT_ALONE)) return [];
    return isAll(SOURCE) ? findLabelledSecrets(text, { source: true }) : found;
  };
}

function byValue(ctx: Context<unknown>): Detector {
  const detect = once(() => findKnownSecrets(ctx.world, ctx, ctx.session.cwd));
  return (text) => detect()(text);
}

const MOST_WORDS_TAGGED = 5000;

/** The output filter may have learnt a value only after it let a copy pass. Its placeholder's tag still tells which word that is. */
function byTag(ctx: Context<unknown>): Detector {
  if (!ctx.world.env.POLICY_OUTPUT_FILTER) return () => [];
  const tag = createTagger(ctx.world);
  return (text) => {
    const kinds = new Map(
      placeholdersIn(text).map((placeholder) => [placeholder.text.slice(-9, -1), placeholder.kind]),
    );
    const words =
      kinds.size > 0
        ? [/[^\s"'`]{6,200}/g, /[^\s"'`=:/@,;()[\]]{6,200}/g].flatMap((word) => text.match(word) ?? [])
        : [];
    const known = unique(words)
      .slice(0, MOST_WORDS_TAGGED)
      .filter((word) => /[\dA-Z]/.test(word.slice(1)) && kinds.has(tag(word)));
    return exactValues(new Map(known.map((word) => [word, kinds.get(tag(word)) ?? "secret"])))(text);
  };
}

function byFormat(ctx: Context<unknown>, params: unknown, report: (problem: string) => void): Detector {
  const patterns = asRecord(params).additionalPatterns as Parameters<typeof userPatterns>[0];
  const custom = userPatterns(patterns, report);
  const tagged = byTag(ctx);
  return (text) => [...findVendorTokens(text), ...custom(text), ...tagged(text)];
}

const DETECTORS = {
  "sanitize-private-key-content": () => findPrivateKeys,
  "sanitize-api-keys": byFormat,
  "sanitize-jwt": () => findJwts,
  "sanitize-bearer-tokens": () => findBearerTokens,
  "sanitize-connection-strings": () => findConnectionPasswords,
  "sanitize-known-secrets": byValue,
  "sanitize-labelled-secrets": byLabel,
};

export type SanitizerName = keyof typeof DETECTORS;

/** `report` hears of a pattern that does not work. */
export const detectorOf = (
  name: SanitizerName,
  params: unknown,
  ctx: Context<unknown>,
  report: (problem: string) => void = () => {},
): Detector => DETECTORS[name](ctx, params, report);
