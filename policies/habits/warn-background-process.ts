import { type Command, definePolicy, instruct } from "../../src/index.js";
import { BEFORE_SHELL } from "../support/calls.js";

const detaches = ({ program, args }: Command): boolean =>
  program === "disown" || (/^(?:screen|tmux)$/.test(program) && args.some((arg) => /^-[a-zA-Z]*d/.test(arg)));

export default definePolicy({
  name: "warn-background-process",
  category: "Packages and habits",
  description: "Warns before leaving a process running in the background",
  match: BEFORE_SHELL,
  examples: {
    fires: ["npm run dev &", "nohup ./server", "screen -dmS app ./server"],
    passes: ["npm test 2>&1 && echo done", "make a & make b & wait"],
  },
  fn(ctx) {
    const waits = ctx.commands.some(({ program }) => program === "wait");
    const command = ctx.commands.find(
      (found) => !found.inert && !found.script && ((found.background && !waits) || detaches(found)),
    );
    return (
      command &&
      instruct(
        `${ctx.cite(command)} leaves a process that outlives this call. Use run_in_background so that it is tracked, or stop it when you are done.`,
      )
    );
  },
});
