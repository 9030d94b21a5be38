import { type Builtin, definePolicy, deny } from "../../src/index.js";
import { allowPatterns, liveCommands, SHELL_CALL } from "./calls.js";

/** A policy against any use of a tool. `use` is a typical command, and `read` one that a user might allow. */
export function blockTool(name: string, programs: string[], { use, read }: { use: string; read: string }): Builtin {
  return definePolicy({
    name,
    category: "Data and infrastructure",
    description: `Denies any use of ${programs.join(", ")}`,
    match: SHELL_CALL,
    params: { allowPatterns },
    examples: {
      fires: [use, `cd deploy && timeout 60 ${read}`],
      passes: [`echo '${use}'`, `${programs[0]} --help`, { command: read, params: { allowPatterns: [read] } }],
    },
    fn(ctx) {
      const command = liveCommands(ctx).find(({ program }) => programs.includes(program));
      return (
        command &&
        deny(
          `${ctx.cite(command)} uses ${command.program}, which is off limits here. Give the user the command to run.`,
        )
      );
    },
  });
}
