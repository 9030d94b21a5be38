import type { Command } from "./model.js";

const TEST_COMMAND =
  /^(?:(?:vitest|jest|mocha|ava|pytest|py\.test|unittest|tox|nox|rspec|phpunit|pest|ctest|bats)(?: |$)|node (?:.* )?--test\b|(?:npm|pnpm|yarn|bun|deno|go|cargo|make|just|task|mise|mix|dotnet|swift|mvnw?|gradlew?|sbt|rake|rails|artisan|manage\.py|flutter|dart|bazel|zig|playwright|composer|turbo|nx) (?:\S+ )*(?:t|tests?|nextest|spec|verify)(?:[ :_-]|$))/;

export const runsTests = ({ program, args }: Pick<Command, "program" | "args">): boolean =>
  TEST_COMMAND.test([program, ...args.slice(0, 6)].join(" "));

/** A pipe such as `| tail` hides a test runner's exit code, but not its summary. */
export const reportsFailure = (output = ""): boolean =>
  /\b[1-9]\d* (?:failed|failing)\b|^(?:FAIL|FAILED)\b|^# fail [1-9]/m.test(output.slice(-4000));
