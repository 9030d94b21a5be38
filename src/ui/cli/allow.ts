import { grantAlways, grantOnce, PASS_MINUTES, readStop } from "../../engine/passes.js";
import { UserError } from "../../system/data.js";
import { ago, askToGoOn, color, indent, plain, say, sayDone, sayJson } from "./terminal.js";
import { type CommonOptions, openSetup } from "./workspace.js";

export async function allowCall(
  id: string | undefined,
  options: CommonOptions & { yes?: boolean; always?: boolean },
): Promise<number> {
  const { world, config } = openSetup(options);
  const stop = readStop(world, id);
  if (!stop)
    throw new UserError(id ? `There is no stopped call "${id}".` : "No call has been stopped in the last week.");
  const { tool, summary, cwd, reason, time } = stop;
  if (!options.json)
    say(
      `${color.bold(plain(tool))}, stopped ${ago(time, world.now())} in ${plain(cwd)}`,
      indent(summary, 2),
      color.dim(indent(reason, 2)),
    );
  const question = options.always
    ? "Always let exactly this call pass in that folder?"
    : "Let exactly this call pass once?";
  const allowed = options.yes === true || (!options.json && (await askToGoOn(question)));
  const path = allowed && options.always ? grantAlways(config, stop) : undefined;
  if (allowed && !path) grantOnce(world, stop);
  if (options.json) sayJson({ ...stop, allowed, config: path });
  else if (!allowed) say("Nothing was changed.");
  else
    sayDone(
      path
        ? `It passes from now on. To end that, remove it from allowedCalls in ${path}.`
        : `It passes once in the next ${PASS_MINUTES} minutes. Tell the agent to try again.`,
    );
  return 0;
}
