/** Keeps a placeholder from taking the place of the secret that it stands for. */
import {
  asString,
  type Context,
  deny,
  type Detector,
  isKnown,
  newTextOf,
  placeholdersIn,
  type Result,
} from "../../src/index.js";
import { shown } from "./paths.js";

const MOST_NOTED = 200;

/** Programs that can only mention a placeholder. */
const MENTIONS = /^(?:echo|printf|cat|tee|[ef]?grep|rg|test|\[|git|gh|policy)$/;

export const noteIssued = (ctx: Context<unknown>, placeholders: readonly string[]): void =>
  ctx.state.append("issued", placeholders.slice(0, MOST_NOTED).join(" "));

export function guardPlaceholders(ctx: Context<unknown>, detect: Detector): Result | undefined {
  const input = ctx.toolInput ?? {};
  const text = asString(input.command) ?? newTextOf(input);
  if (!text.includes("REDACTED:")) return undefined;
  const issued = ctx.state.items<string>("issued").join(" ");
  for (const { path, content, mode, command } of ctx.effectsOf("write")) {
    const written = isKnown(content) ? content : `${content} ${text}`;
    const current = ctx.world.files.read(path, 16 << 20) ?? "";
    const kinds = detect(current).map(({ kind }) => kind);
    const lost = placeholdersIn(written).find(({ text: placeholder, kind }) => {
      if (current.includes(placeholder)) return false;
      const asValue = /(?:=|["']\s?:|^\s*[\w-]+:|:\/\/\w*:)\s?["']?$/m.test(
        written.slice(0, written.indexOf(placeholder)).split("\n").at(-1) ?? "",
      );
      return (
        (kinds.includes(kind) && mode !== "append") ||
        (issued.includes(placeholder) && asValue && !/\.(?:md|mdx|rst|log)$/.test(path))
      );
    });
    if (lost) {
      return deny(
        `${ctx.cite(command)} would put the placeholder ${lost.text} into ${shown(path, ctx)} in place of the real secret, which would be lost. Edit around it: use Edit on just the text that changes, keeping placeholders out of both old_string and new_string.`,
      );
    }
  }
  const used = ctx.commands.find(
    ({ program, args }) =>
      (!MENTIONS.test(program) || /^(?:secret|remote|config)$/.test(args[0] ?? "")) &&
      args.some((arg) => placeholdersIn(arg).some(({ text: placeholder }) => issued.includes(placeholder))),
  );
  return (
    used &&
    deny(
      `${ctx.cite(used)} uses a placeholder as if it were the secret. Refer to the secret by its variable or file instead.`,
    )
  );
}
