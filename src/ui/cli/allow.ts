import { enclosingClient } from "../../agents/claude-code/environment.js";
import { grantAlways, grantOnce, latestStop, PASS_MINUTES, readStop } from "../../engine/passes.js";
import { UserError } from "../../system/data.js";
import { forgetRemembered, listRemembered } from "./remembered.js";
import { ago, askToGoOn, color, indent, isInteractive, plain, say, sayDone, sayJson } from "./terminal.js";
import { type CommonOptions, openSetup } from "./workspace.js";

type AllowOptions = CommonOptions & { yes?: boolean; always?: boolean; list?: boolean; forget?: boolean };

async function allowCall(id: string | undefined, options: AllowOptions): Promise<number> {
  const { world, config } = openSetup(options);
  const client = isInteractive() ? undefined : enclosingClient(world.env);
  const stop = id ? readStop(world, id) : latestStop(world, client?.session);
  if (id && !stop) throw new UserError(`There is no stopped call "${id}".`);
  if (!stop)
    throw new UserError(`No call has been stopped in ${client?.session ? "this conversation" : "the last week"}.`);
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
  // Inside the client nobody can be asked, and typing it is the user's word: protect-policy denies it to the agent.
  const allowed = options.yes === true || (!options.json && (client !== undefined || (await askToGoOn(question))));
  const path = allowed && options.always ? grantAlways(config, stop) : undefined;
  if (allowed && !path) grantOnce(world, stop);
  if (options.json) sayJson({ ...stop, allowed, config: path });
  else if (!allowed) say("Nothing was changed.");
  else
    sayDone(
      path
        ? `It passes from now on. To end that, run \`policy allow --forget ${stop.digest.slice(0, 8)}\`, or remove it from allowedCalls in ${path}.`
        : `It passes once in the next ${PASS_MINUTES} minutes. Tell the agent to try again.`,
    );
  return 0;
}

export function allowCommand(id: string | undefined, options: AllowOptions): number | Promise<number> {
  if ([options.list, options.forget, options.always].filter(Boolean).length > 1)
    throw new UserError("Give only one of --list, --forget and --always.", 2);
  if (options.list) return listRemembered(options);
  return options.forget ? forgetRemembered(id, options) : allowCall(id, options);
}
