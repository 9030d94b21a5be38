import { definePolicy, findLabelledSecrets, once } from "../../src/index.js";
import { noise } from "../support/made-up.js";
import { shown } from "../support/paths.js";
import { sanitize, SANITIZER } from "../support/sanitizer.js";

const SOURCE = /\.(?:[cm]?[jt]sx?|py|rb|go|rs|java|kt|swift|[ch](?:pp)?|cs|php|exs?|scala|dart|vue|svelte)$/;
const LEFT_ALONE =
  /(?:^|\/)(?:__tests__|tests?|spec|testdata|(?:__)?(?:fixtures|mocks|snapshots)(?:__)?)\/|[._-](?:test|spec)\.\w+$|(?:^|\/)test_[^/]+$|[.-]lock(?:\.\w+)?$|go\.sum$/;

export default definePolicy({
  ...SANITIZER,
  name: "sanitize-labelled-secrets",
  description: "Replaces values that their label calls a password, secret, token or key; code, fixtures and ids stay",
  since: 2,
  examples: {
    fires: [
      { title: "A container's environment", output: `"Env": ["PORT=80", "DB_PASSWORD=${noise(14)}"]` },
      { title: "A row of a table", output: `api_key    ${noise(24)}` },
    ],
    passes: [
      { title: "password: process.env.DB_PASSWORD", output: "password: process.env.DB_PASSWORD" },
      { title: "A page's token", output: `"nextPageToken": "${noise(24)}"` },
    ],
  },
  fn(ctx) {
    const paths = once(() =>
      ctx.eventType === "PreToolUse"
        ? []
        : ctx.effects.flatMap((effect) =>
            effect.kind === "read" || effect.kind === "write" ? shown(effect.path, ctx) : [],
          ),
    );
    const isAll = (pattern: RegExp): boolean =>
      ctx.commands.length <= 2 && paths().length > 0 && paths().every((path) => pattern.test(path));
    return sanitize(ctx, (text) => {
      const found = findLabelledSecrets(text);
      return found.length === 0 || isAll(LEFT_ALONE)
        ? []
        : isAll(SOURCE)
          ? findLabelledSecrets(text, { source: true })
          : found;
    });
  },
});
