/** What each sanitizer looks for. They stand together, since any of them may act for the others. */
import {
  asRecord,
  type Context,
  type Detector,
  findBearerTokens,
  findConnectionPasswords,
  findJwts,
  findKnownSecrets,
  findLabelledSecrets,
  findPrivateKeys,
  findVendorTokens,
  once,
  userPatterns,
} from "../../src/index.js";
import { shown } from "./paths.js";

const SOURCE = /\.(?:[cm]?[jt]sx?|py|rb|go|rs|java|kt|swift|[ch](?:pp)?|cs|php|exs?|scala|dart|vue|svelte)$/;
const LEFT_ALONE =
  /(?:^|\/)(?:__tests__|tests?|spec|testdata|(?:__)?(?:fixtures|mocks|snapshots)(?:__)?)\/|[._-](?:test|spec)\.\w+$|(?:^|\/)test_[^/]+$|[.-]lock(?:\.\w+)?$|go\.sum$/;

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
    ctx.commands.length <= 2 && paths().length > 0 && paths().every((path) => pattern.test(path));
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

function byFormat(_: Context<unknown>, params: unknown, report: (problem: string) => void): Detector {
  const patterns = asRecord(params).additionalPatterns as Parameters<typeof userPatterns>[0];
  const custom = userPatterns(patterns, report);
  return (text) => [...findVendorTokens(text), ...custom(text)];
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
