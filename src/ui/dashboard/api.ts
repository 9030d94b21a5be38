/** The dashboard's routes. */
import { Hono } from "hono";
import { HTTPException } from "hono/http-exception";
import { inList } from "../../effects/options.js";
import { eventOf } from "../../engine/context/event.js";
import { grantAlways, grantOnce, PASS_MINUTES, readStop } from "../../engine/passes.js";
import type { Setup } from "../../engine/setup.js";
import { activityFolder, type Entry } from "../../history/activity/entry.js";
import { type Filter, parseTime, readPage, withApproval } from "../../history/activity/read.js";
import { type Bucket, timeline } from "../../history/activity/stats.js";
import { Evaluator } from "../../history/evals/evaluator.js";
import { Archive, type Progress } from "../../history/sessions/archive.js";
import { LiveTraces } from "../../history/sessions/live.js";
import type { World } from "../../services/world.js";
import { asRecord, entryOf, messageOf, UserError } from "../../system/data.js";
import { join } from "../../system/paths.js";
import { suggest } from "../../system/text.js";
import { explain } from "../reports/explanation.js";
import { takeInventory } from "../reports/inventory.js";
import { applyChange } from "./changes.js";
import { evalRoutes } from "./routes/evals.js";
import { sessionRoutes } from "./routes/sessions.js";
import { snapshotRoutes } from "./routes/snapshots.js";
import { workflowRoutes } from "./routes/workflows.js";
import type { DashboardOptions } from "./server.js";

export type OpenSetup = (dryRun: boolean) => Setup;

export interface ActivityPage {
  entries: (Entry & { cursor: string })[];
  hasOlder: boolean;
  /** The verdicts of the latest `charted` matching entries, over time. */
  chart: Bucket[];
  charted: number;
}

const PAGE_SIZE = 50;
const MOST_CHARTED = 5000;
const BARS = 60;

/** The routes that serve each page alone. */
const ROUTES_OF_PAGES = {
  policies: "policies",
  activity: "activity pulse allow",
  sessions: "sessions search",
  live: "live",
  usage: "usage",
  evals: "evals",
  queue: "queue",
  library: "workflows",
  snapshots: "snapshots",
  try: "explain",
};

/** The pages that `POLICY_DISABLE_PAGES` names. */
export function hiddenPages({ env }: World): string[] {
  const names = (env.POLICY_DISABLE_PAGES ?? "")
    .toLowerCase()
    .replace(/\bprojects\b/, "sessions")
    .split(/[\s,]+/)
    .filter(Boolean);
  const wrong = names.find((name) => !entryOf(ROUTES_OF_PAGES, name));
  if (wrong)
    throw new UserError(
      `POLICY_DISABLE_PAGES: there is no page "${wrong}".${suggest(wrong, Object.keys(ROUTES_OF_PAGES))}`,
      2,
    );
  return names;
}

export function createApi(open: OpenSetup, options: DashboardOptions): { api: Hono; evaluator: Evaluator } {
  const { world } = open(true);
  const api = new Hono();
  api.onError((error, c) =>
    c.json(
      { error: messageOf(error) },
      error instanceof HTTPException
        ? error.status
        : error instanceof UserError || error instanceof SyntaxError
          ? 400
          : 500,
    ),
  );

  const closed = hiddenPages(world)
    .map((page) => entryOf(ROUTES_OF_PAGES, page))
    .join(" ");
  api.use(async (c, next) =>
    inList(closed, c.req.path.split("/")[2] || "-") ? c.json({ error: "This page is switched off." }, 404) : next(),
  );

  let indexed = 1;
  const progress = (total: number): Progress => (
    (indexed = 0),
    { advance: (bytes) => void (indexed += bytes / total), clear: () => void (indexed = 1) }
  );
  const archive = new Archive(open(false), { projectsPath: options.projectsPath, progress });
  const live = new LiveTraces(archive);
  api.get("/progress", (c) => c.json(Math.min(1, indexed)));
  api.route("/", sessionRoutes(archive, live));
  const evaluator = new Evaluator(archive, options.evals, options.log);
  api.route("/", evalRoutes(evaluator, options.scanSeconds));

  api.get("/policies", async (c) => c.json(await takeInventory(open(true))));
  api.post("/policies", async (c) => {
    applyChange(open(false), await c.req.json());
    return c.json(await takeInventory(open(true)));
  });

  // Cheap enough to poll: it changes whenever the log does.
  api.get("/pulse", (c) => {
    const folder = activityFolder(world.dataDir);
    const last = world.files.list(folder).at(-1) ?? "";
    return c.json(`${last} ${world.files.info(join(folder, last))?.size}`);
  });
  api.get("/activity", (c) => {
    const { verdict, since, until, before, event, policy, project, session } = c.req.query();
    const filter: Filter = {
      event,
      policy,
      project,
      session,
      verdicts: verdict ? verdict.split(",") : undefined,
      since: since && parseTime(since, world.now()),
      until: until && parseTime(until, world.now()),
    };
    const latest = readPage(world, filter, MOST_CHARTED);
    const page = before ? readPage(world, filter, PAGE_SIZE + 1, before) : latest;
    const entries = page.slice(0, PAGE_SIZE).map(({ entry, cursor }) => ({ ...withApproval(world, entry), cursor }));
    return c.json({
      entries,
      hasOlder: page.length > PAGE_SIZE,
      chart: timeline(latest, world.now(), BARS),
      charted: latest.length,
    } satisfies ActivityPage);
  });
  api.route("/workflows", workflowRoutes(archive));
  api.route("/snapshots", snapshotRoutes(open));

  api.post("/allow", async (c) => {
    const { stop: id, always } = asRecord(await c.req.json());
    const { config, world: real } = open(false);
    const stop = readStop(real, String(id));
    if (!stop) throw new UserError("This stop has expired. Have the agent try the call again.");
    if (always) return c.json(`It passes from now on: see allowedCalls in ${grantAlways(config, stop)}.`);
    grantOnce(real, stop);
    return c.json(`It passes once in the next ${PASS_MINUTES} minutes.`);
  });
  api.post("/explain", async (c) => {
    const setup = open(true);
    const { command } = asRecord(await c.req.json());
    return c.json(
      await explain(
        eventOf({ cwd: setup.config.roots.start, tool_name: "Bash", tool_input: { command } }, "PreToolUse"),
        setup,
      ),
    );
  });
  return { api, evaluator };
}
