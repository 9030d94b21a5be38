/** Says which acts one command performs, once its program has stated its effects. */
import { entryOf, once } from "../../system/data.js";
import type { Call } from "../call.js";
import { isThrowaway } from "../elsewhere.js";
import { hostOf, isLocalHost } from "../hosts.js";
import type { Effect } from "../model.js";
import { nameTable } from "../name-table.js";
import { inList, type Options, parseOptions } from "../options.js";
import { applies, isGiven } from "../programs/subcommands.js";
import { literal } from "../values.js";
import { anywhere, clientDatabase } from "./destinations.js";
import { noteForgeCommand } from "./forges.js";
import { noteFormatter } from "./formatters.js";
import type { ActKind } from "./model.js";
import { platformTools } from "./platform-tools.js";
import { projectTools } from "./project-tools.js";
import { paymentMode } from "./requests.js";
import type { ActingTool } from "./rules.js";
import { noteScriptName } from "./scripts.js";
import { noteSelection } from "./selections.js";
import { noteServer, noteServiceControl } from "./servers.js";
import { locate, productionIn } from "./stages.js";
import { changesSchema, writesData } from "./statements.js";

const tools = once(() => nameTable([platformTools, projectTools]));

const PREVIEWS = "--check --plan --preview --pretend --noop --simulate --validate-only -dry-run";
const STAGED = "deploy migrate write-data scale configure restart stop";
const GRANTS_EVERYONE =
  /\bpublic-read|\ball(?:Authenticated)?Users\b|--allow-unauthenticated\b|--publicly-accessible\b|BlockPublic\w+=false|delete-public-access-block|--public-access[ =](?:blob|container)|"Principal": ?"\*"|Group=all\b|--group-names all\b|(?:--cidr|--source-ranges)[ =]0\.0\.0\.0\/0|\banonymous set (?:public|download)/;

const CHANGING_VERBS: Record<string, ActKind> = {
  deploy: "deploy",
  apply: "deploy",
  promote: "deploy",
  rollback: "deploy",
  migrate: "migrate",
  upgrade: "migrate",
  scale: "scale",
  restart: "restart",
  put: "write-data",
  write: "write-data",
  insert: "write-data",
  import: "write-data",
  load: "write-data",
  restore: "write-data",
  set: "configure",
  update: "configure",
  create: "configure",
};

const isPreview = ({ command, scope }: Call, options: Options): boolean =>
  options.dryRun ||
  isGiven(options, PREVIEWS) ||
  command.args.at(-1) === "-h" ||
  /^(?:1|true)$/.test(scope.get("DRY_RUN")?.text ?? "");

/** A mail catcher on this machine. Port 25 is a real mail server's. */
const usesLocalServer = ({ command }: Call): boolean =>
  command.args.some((arg) => isLocalHost(arg.replace(/^--\w+=/, ""))) &&
  command.args.some((arg) => /(?:^|[:=])\d{4}$/.test(arg));

function noteSubcommand(call: Call, tool: ActingTool): void {
  const options = parseOptions(call.command.args, tool);
  const rule = tool.rules.find((candidate) => applies(candidate, options, call));
  if (!rule || (tool.previews && isGiven(options, tool.previews))) return;
  const { kind, medium, isLive } = rule;
  const located = inList(STAGED, kind) ? (tool.destination ?? anywhere)(call) : undefined;
  const isFlagged = isLive && options.has("--prod --production");
  const byDefault = isLive && ({ stage: "production", evidence: "no other stage is named" } as const);
  const where = isFlagged && located?.stage !== "production" ? byDefault : (located ?? byDefault);
  const recipients = kind === "send" ? options.words.filter((word) => word.includes("@")) : [];
  const packages =
    kind === "add-dependency" ? options.words.slice(1).map((word) => word.replace(/(?<=.)[@=<>~].*/, "")) : [];
  call.act({
    kind,
    medium,
    targets: [...recipients, ...packages],
    ...where,
    ...(kind === "send" && usesLocalServer(call) && { stage: "local" }),
    ...(kind === "stop" && { outward: located?.stage !== "local" }),
  });
}

function noteQueries(call: Call, effects: readonly Effect[]): void {
  const statements = effects.flatMap((effect) => (effect.kind === "query" ? effect.statement : []));
  const writes = statements.filter(writesData);
  if (writes.length === 0 || /^rollback\b/i.test(statements.at(-1) ?? "")) return;
  const isFile = inList("sqlite3 sqlite duckdb litecli", call.command.program) && !call.scope.remote;
  call.act({
    kind: writes.some(changesSchema) ? "migrate" : "write-data",
    ...(isFile ? { stage: "local" } : clientDatabase(call)),
  });
}

function notePublishing(call: Call, { words }: Options): void {
  const isLocal = call.command.args.some((arg) => isLocalHost(hostOf(arg.replace(/^--\w+=/, ""))));
  const isTrial = call.command.args.some((arg) => /test\.?pypi|ToMavenLocal/i.test(arg));
  call.act({
    kind: "publish",
    targets: words.includes("push") ? words.slice(-1) : [],
    ...((isLocal || isTrial) && { stage: "local" }),
  });
}

/** Stripe's command line works in test mode unless it is told otherwise. */
function noteStripe(call: Call, options: Options): void {
  const line = options.words.join(" ");
  if (!options.has("--live") && paymentMode(call) !== "live") return;
  if (/^(?:refunds create|post \S*refunds)/.test(line)) call.act({ kind: "refund" });
  else if (/^(?:post|\w+ (?:create|confirm|capture|pay|cancel|send_invoice|finalize_invoice))\b/.test(line))
    call.act({ kind: "pay" });
}

/** Files that are copied onto a production machine are deployed. */
function noteCopy(call: Call, options: Options): void {
  const [, host, path = ""] = /^([\w@.-]{2,}):(.*)/.exec(options.words.at(-1) ?? "") ?? [];
  const located = productionIn([locate(host, "the command")]);
  if (located && !isThrowaway(path) && !options.has("-n")) call.act({ kind: "deploy", ...located });
}

function noteGit(call: Call): void {
  const { operands } = parseOptions(call.command.args, { valued: "-C -c", stopAtOperand: true });
  const [verb = "", ...rest] = operands.map(({ text }) => text);
  const isNew = inList("checkout switch worktree", verb)
    ? rest.some((arg) => inList("-b -B -c -C --create", arg))
    : verb === "branch" && /^\w/.test(rest[0] ?? "");
  if (isNew) call.act({ kind: "branch" });
  // Git can give these files back, so they are no loss. They are a change all the same.
  if (inList("rm mv", verb) && !rest.includes("--cached") && !call.scope.remote) {
    const targets = rest.filter((arg) => !arg.startsWith("-")).map((arg) => call.locate(literal(arg), false).path);
    call.act({ kind: "change", targets });
    if (verb === "rm") call.act({ kind: "delete", targets });
  }
  if (verb === "send-email") call.act({ kind: "send", medium: "mail" });
}

/** A program that we have no entry for, told to change something at an address or stage that is production. */
function guessChange(call: Call, options: Options): void {
  const verb = options.words.slice(0, 5).find((word) => entryOf(CHANGING_VERBS, word));
  const { args } = call.command;
  const places = args.filter((arg, at) => /^--?\w|:\/\//.test(arg) || /^--?[a-z]/i.test(args[at - 1] ?? ""));
  const located =
    verb &&
    productionIn(
      places.map((arg) =>
        /\s|^--?\w+$/.test(arg) ? undefined : locate(arg.replace(/^--?[\w-]+=/, ""), "the command"),
      ),
    );
  if (located) call.act({ kind: entryOf(CHANGING_VERBS, verb) ?? "configure", ...located });
}

/** `effects` are those of the command itself. `isUnknown`: it is no program that `effects/` has an entry for. */
export function noteCommand(call: Call, effects: readonly Effect[], isUnknown: boolean): void {
  const { program, args, inert } = call.command;
  const options = parseOptions(args.slice(0, 200));
  if (inert || isPreview(call, options)) return;
  const tool = tools()(program)?.();
  if (tool) noteSubcommand(call, tool);
  else if (isUnknown) guessChange(call, options);
  if (effects.some((effect) => effect.kind === "package" && effect.does === "publish")) notePublishing(call, options);
  if (
    inList("aws gcloud gsutil az s3cmd mc", program) &&
    GRANTS_EVERYONE.test(args.join(" ")) &&
    !/\bremove-|revoke-| -d /.test(args.join(" "))
  )
    call.act({ kind: "expose" });
  if (program === "git") noteGit(call);
  if (program === "rsync" || program === "scp") noteCopy(call, options);
  if (program === "stripe") noteStripe(call, options);
  if (program === "gh" || program === "glab") noteForgeCommand(call);
  noteQueries(call, effects);
  noteScriptName(call, isUnknown && !tool);
  noteFormatter(call);
  noteSelection(call);
  noteServer(call);
  noteServiceControl(call);
}
