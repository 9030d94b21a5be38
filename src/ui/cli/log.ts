import { setTimeout as pause } from "node:timers/promises";
import type { Entry } from "../../history/activity/entry.js";
import { followLog } from "../../history/activity/follow.js";
import { type Filter, parseTime, passes, readEntries, readPage, withApproval } from "../../history/activity/read.js";
import { type Stats, statsOf } from "../../history/activity/stats.js";
import { KNOWN_EVENTS } from "../../engine/api/events.js";
import { OUTCOMES } from "../../engine/verdict.js";
import { basename } from "../../system/paths.js";
import { suggest } from "../../system/text.js";
import type { World } from "../../services/world.js";
import { color, indent, paint, plain, say, sayJson } from "./terminal.js";
import { type CommonOptions, countOf, oneOf, openSetup, pathOf } from "./workspace.js";

export interface LogOptions extends CommonOptions, Omit<Filter, "verdicts"> {
  verdict?: string;
  limit: string;
  follow?: boolean;
  stats?: boolean;
}

const FOLLOW_INTERVAL_MS = 200;

function filterOf(
  { verdict, event, policy, project, session, since, until, ...options }: LogOptions,
  world: World,
): Filter {
  return {
    verdicts: verdict?.split(",").map((name) => oneOf("--verdict", name === "warn" ? "instruct" : name, OUTCOMES)),
    event,
    policy,
    project: project && (/^[./]/.test(project) ? world.files.real(pathOf(project, options)) : project),
    session,
    since: since && parseTime(since, world.now()),
    until: until && parseTime(until, world.now()),
  };
}

function sayEntry({
  time,
  verdict,
  event,
  tool,
  project,
  summary,
  policies,
  reason,
  approved,
  agent = "claude",
  failures = [],
}: Entry): void {
  const when = new Date(time).toLocaleString("sv");
  say(
    `${color.dim(when)}  ${paint(verdict, 8)} ${plain(`${event}${tool ? ` ${tool}` : ""}`)}  ${color.dim(plain(basename(project) + (agent === "claude" ? "" : ` (${agent})`)))}  ${plain(summary)}`,
  );
  if (reason)
    say(
      color.dim(
        indent(
          policies.length === 1 && !reason.startsWith(`${policies[0]}: `) ? `${policies[0]}: ${reason}` : reason,
          4,
        ),
      ),
    );
  if (approved) say(color.dim(indent("It was asked about, and approved.", 4)));
  for (const failure of failures) say(color.yellow(indent(failure, 4)));
}

function sayStats({ total, verdicts, policies, events, failures, approved, medianMs }: Stats): void {
  say(`${total} events; median time to judge ${medianMs} ms; ${failures} with a failure.`);
  say(approved > 0 && `Of the asks, ${approved} approved.`);
  for (const [title, counts] of Object.entries({ Verdicts: verdicts, Policies: policies, Events: events })) {
    if (Object.keys(counts).length > 0)
      say(
        "",
        color.bold(title),
        ...Object.entries(counts).map(([name, count]) => `${String(count).padStart(9)}  ${plain(name)}`),
      );
  }
}

export async function log(options: LogOptions): Promise<number> {
  const { world, catalogue } = openSetup(options, { dryRun: true });
  const filter = filterOf(options, world);
  const limit = countOf("--limit", options.limit);
  if (options.stats) return ((options.json ? sayJson : sayStats)(statsOf(readEntries(world, filter))), 0);
  const next = options.follow ? followLog(world) : undefined;
  const entries =
    limit === 0
      ? []
      : readPage(world, filter, limit)
          .map(({ entry }) => withApproval(world, entry))
          .reverse();
  if (!next) {
    const hint =
      suggest(
        options.policy ?? "",
        options.policy ? catalogue.map(({ name }) => name).filter((name) => name !== options.policy) : [],
      ) || suggest(options.event ?? "", options.event ? KNOWN_EVENTS : []);
    const isKnown =
      catalogue.some(({ name }) => name === options.policy) || KNOWN_EVENTS.some((name) => name === options.event);
    if (options.json) sayJson(entries);
    else if (entries.length > 0) entries.forEach(sayEntry);
    else
      say(
        readPage(world, {}, 1).length > 0
          ? `No activity matches.${isKnown ? "" : hint}`
          : "No activity yet. `policy doctor` checks that the hooks are on.",
      );
    return 0;
  }
  const show = (entry: Entry): void => (options.json ? say(plain(JSON.stringify(entry))) : sayEntry(entry));
  entries.forEach(show);
  for (;;) {
    next()
      .filter((entry) => passes(entry, filter))
      .forEach(show);
    await pause(FOLLOW_INTERVAL_MS);
  }
}
