/** Formatters and linters that are told to rewrite files. Which of them they change cannot be known, so all that they are given counts. */
import { once } from "../../system/data.js";
import type { Call } from "../call.js";
import { nameTable } from "../name-table.js";
import { inList } from "../options.js";
import { literal } from "../values.js";

interface Formatter {
  /** The subcommands that come before the paths. */
  verbs?: string;
  /** The options that make it write. With none, it always does. */
  writes?: string;
  valued?: string;
}

const FORMATTERS: Record<string, Formatter> = {
  prettier: { writes: "-w --write", valued: "--config --ignore-path --log-level --parser --plugin" },
  "eslint stylelint oxlint markdownlint": { writes: "--fix", valued: "-c --config --ext --rule --max-warnings" },
  biome: { verbs: "check format lint", writes: "--write --fix --apply", valued: "--config-path" },
  "black isort rustfmt": { valued: "-l --line-length --config --exclude --profile --edition" },
  ruff: { verbs: "check format", writes: "--fix format", valued: "--config --select --ignore --exclude" },
  "gofmt gofumpt goimports shfmt": { writes: "-w", valued: "-local -i" },
  "clang-format autopep8 yapf": { writes: "-i --in-place" },
  rubocop: { writes: "-a -A --autocorrect --autocorrect-all", valued: "-c --config --only" },
};

const formatters = once(() => nameTable([FORMATTERS]));

export function noteFormatter(call: Call): void {
  const { program, args } = call.command;
  const formatter = formatters()(program);
  if (!formatter || call.scope.remote || args.includes("--diff")) return;
  const { verbs = "", writes, valued } = formatter;
  if (writes && !args.some((arg) => inList(writes, arg))) return;
  const paths = call.options({ valued }).words.filter((word, at) => at > 0 || !inList(verbs, word));
  if (paths.length > 0)
    call.act({ kind: "change", targets: paths.map((path) => call.locate(literal(path), false).path) });
}
