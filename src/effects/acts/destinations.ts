/** Where a command acts: by its own words, the commands around it, the environment, `.env` and the tool's settings. */
import { unique } from "../../system/data.js";
import { parseEnvFile } from "../../system/env-file.js";
import { ancestors, basename, isWithin, join, relativeTo } from "../../system/paths.js";
import type { Call } from "../call.js";
import { isKnown } from "../model.js";
import { inList, parseOptions } from "../options.js";
import { isEnvFile } from "../secret-names.js";
import { partsOfContext, selected, variableOf } from "./selections.js";
import { locate, type Located, productionIn } from "./stages.js";

export type Destination = (call: Call) => Located | undefined;

const ON_THE_LINE = "the command";
const STAGE_OPTIONS = "--env --environment --stage --profile --target";
const STAGE_VARIABLES =
  "RAILS_ENV RACK_ENV NODE_ENV APP_ENV ASPNETCORE_ENVIRONMENT DOTNET_ENVIRONMENT SPRING_PROFILES_ACTIVE MIX_ENV FLASK_ENV DJANGO_SETTINGS_MODULE ENV ENVIRONMENT STAGE";
const DATABASE_VARIABLES =
  "DATABASE_URL DIRECT_URL DB_URL DATABASE_URI SQLALCHEMY_DATABASE_URI POSTGRES_URL POSTGRES_PRISMA_URL MYSQL_URL MONGODB_URI MONGO_URL MONGO_URI FLYWAY_URL GOOSE_DBSTRING DB_HOST DATABASE_HOST POSTGRES_HOST PGHOST";
const CLIENT_VARIABLES = "PGHOST PGSERVICE PGDATABASE MYSQL_HOST";
/** The word after one of these is a text or a new name, whatever it says. */
const TAKES_TEXT = /^(?:-m|--(?:message|description|comment|title|tag|image|configuration|mode))$/;

const first = (all: readonly (Located | undefined)[]): Located | undefined => all.find(Boolean);

function byOption({ command }: Call, names: string): Located | undefined {
  const values = parseOptions(command.args, { valued: names }).values(names);
  return first(values.map(({ text }) => locate(text, ON_THE_LINE)));
}

const byVariable = (call: Call, names: string): Located | undefined =>
  first(names.split(" ").map((name) => locate(variableOf(call, name), name)));

const byLineVariable = ({ scope }: Call, names: string): Located | undefined =>
  first(names.split(" ").map((name) => locate(scope.get(name)?.text, name)));

const bySelection = (call: Call, what: string): Located | undefined => locate(selected(call, what), `the ${what}`);

/** Any word of the command, and of those that start it. A path counts by its last two names. */
function byWords(call: Call): (Located | undefined)[] {
  const starters = call.trace.callers.filter(({ command }) => !/^(?:docker|podman)/.test(command.program));
  return unique([call, ...starters]).flatMap(({ command: { program, args } }) =>
    [program, ...args.slice(0, 60)].map((word, at) => {
      const option = /^--[\w-]+(?==)/.exec(word)?.[0] ?? args[at - 2] ?? "";
      const namesMigration = option === "--name" && args.some((arg) => arg.includes("migrat"));
      if (/\s/.test(word) || TAKES_TEXT.test(option) || namesMigration) return undefined;
      const value = word.replace(/^--?[\w-]+=/, "");
      // By itself among other words, "live" is more often an app or a folder.
      if (/^live$|(?:^|\/)live\//.test(value) && !args.concat(program).some((arg) => arg.includes("deploy")))
        return undefined;
      return locate(value.includes("://") ? value : value.split("/").slice(-2).join("/"), ON_THE_LINE);
    }),
  );
}

/** What is said outright decides. Else any sign of production does, and only then a sign of another stage. */
function weigh(call: Call, outright: Located | undefined, setting?: Located): Located | undefined {
  if (outright) return outright;
  const words = byWords(call);
  return productionIn([...words, setting]) ?? setting ?? first(words);
}

const namedStage = (call: Call): Located | undefined =>
  byOption(call, STAGE_OPTIONS) ?? byLineVariable(call, STAGE_VARIABLES.replace("NODE_ENV ", ""));

/** For a tool that keeps no target of its own. */
export const anywhere: Destination = (call) => weigh(call, namedStage(call));

export const bySetting =
  (what: string, options: string, variables = ""): Destination =>
  (call) => {
    const isGiven = parseOptions(call.command.args, { valued: options }).has(options);
    const isSet = variables.split(" ").some((name) => variableOf(call, name));
    if (isGiven) return weigh(call, byOption(call, options));
    const setting = isSet ? byVariable(call, variables) : bySelection(call, what);
    return weigh(call, setting?.stage === "local" ? setting : undefined, setting);
  };

const byWorkspace = bySetting("terraform workspace", "", "TF_WORKSPACE");

/** Terraform's stages are often folders, such as `envs/prod`. What lies above the project says nothing. */
export const terraform: Destination = (call) => {
  const { world, surroundings } = call.trace;
  const folder = call.absolute(".");
  const root = world.git(folder)?.root ?? surroundings.cwd;
  const inProject = isWithin(folder, root) ? relativeTo(root, folder) : undefined;
  return byWorkspace(call) ?? locate(inProject, "the folder");
};

const byContext = bySetting("kube context", "--context --kube-context --cluster --server", "HELM_KUBECONTEXT");

/** A context whose name says nothing may stand for a cluster or a namespace whose name does. */
export const cluster: Destination = (call) => {
  const named = byContext(call);
  const given = parseOptions(call.command.args, { valued: "--context --kube-context" }).value(
    "--context --kube-context",
  );
  const context = named ? undefined : (given?.text ?? selected(call, "kube context"));
  return context
    ? productionIn(partsOfContext(call, context).map((part) => locate(part, `the kube context ${context}`)))
    : named;
};

export const aws: Destination = (call) => {
  const endpoint = byOption(call, "--endpoint-url") ?? byVariable(call, "AWS_ENDPOINT_URL");
  return endpoint?.stage === "local"
    ? endpoint
    : bySetting("", "--profile", "AWS_PROFILE AWS_DEFAULT_PROFILE AWS_VAULT")(call);
};

/** The other machine that a command runs on, if it does. */
export const machine: Destination = (call) => (call.scope.remote === "ssh" ? weigh(call, undefined) : undefined);

/** Those that the line names, or else the nearest `.env`. */
function envFilesOf(call: Call): string[] {
  const { callers, effects, world, surroundings } = call.trace;
  call.trace.spend(effects.length);
  const sourced = effects.flatMap((effect) => (effect.kind === "read" && isEnvFile(effect.path) ? effect.path : []));
  const passed = [...callers, call].flatMap((caller) =>
    caller.command.args
      .map((arg) => arg.replace(/^--[\w-]+=/, ""))
      .flatMap((arg) => (isEnvFile(arg) ? caller.absolute(arg) : [])),
  );
  if (passed.length + sourced.length > 0) return [...passed, ...sourced.reverse()];
  const root = world.git(call.scope.cwd)?.root ?? surroundings.cwd;
  const folders = ancestors(call.scope.cwd).filter((folder, at) => at === 0 || isWithin(folder, root));
  return folders.flatMap((folder) => [join(folder, ".env"), join(folder, ".env.local")]);
}

interface Variable {
  value: string;
  source: string;
}

/** Those of the variables that are set in the first place that has any: the line, the environment, a `.env`. */
export function findVariables(call: Call, names: readonly string[]): Variable[] {
  const among = (read: (name: string) => string | undefined, place = ""): Variable[] =>
    names.flatMap((name) => {
      const value = read(name);
      return value && isKnown(value) ? { value, source: name + place } : [];
    });
  const onLine = among((name) => call.scope.get(name)?.text);
  const set = onLine.length > 0 ? onLine : among((name) => variableOf(call, name));
  if (set.length > 0 || call.scope.remote || names.length === 0) return set;
  for (const path of envFilesOf(call)) {
    const text = call.trace.world.files.read(call.trace.real(path)) ?? "";
    call.trace.spend(text.length / 4);
    const values = new Map(parseEnvFile(text));
    const expanded = (name: string): string | undefined =>
      values.get(name)?.replace(/\$\{?(\w+)\}?/g, (whole, other: string) => values.get(other) ?? whole);
    const found = among(expanded, ` in ${basename(path)}`);
    if (found.length > 0) return found;
  }
  return [];
}

/** The variables that the command is written with. */
export const variablesIn = ({ command }: Call): string[] =>
  unique(command.text.slice(0, 4000).match(/(?<=\$\{?)[A-Z][A-Z\d_]*/g) ?? []);

/** A database inside a container is where that container runs: in a cluster, on a platform, or else on this machine. */
function byContainer(call: Call): Located | undefined {
  const { callers } = call.trace;
  const kubectl = callers.find(({ command }) => inList("kubectl oc", command.program));
  const isHere =
    call.scope.remote === "container" &&
    callers.every(({ scope }) => scope.remote !== "ssh") &&
    callers.some(({ command }) => /^(?:docker|podman)/.test(command.program));
  if (kubectl) return cluster(kubectl);
  return isHere ? locate("local", "the container") : productionIn(byWords(call));
}

function databaseOf(call: Call, setting: () => Located | undefined): Located | undefined {
  const { args } = call.command;
  const isHere = !call.scope.remote;
  const address = args.find((arg) => /^(?:--?[\w-]+=)?(?:jdbc:)?[\w+]+:\/\//.test(arg))?.replace(/^--?[\w-]+=/, "");
  const host = /(?:^| )(?:-h ?|-S |(?:--)?host[ =])(\S+)/.exec(args.slice(0, 40).join(" "))?.[1];
  const given =
    locate(address ?? host, ON_THE_LINE) ?? (args.includes("--local") ? locate("local", ON_THE_LINE) : undefined);
  // On another machine, localhost is that machine.
  if (given && (isHere || given.stage !== "local")) return given;
  if (!isHere) return byContainer(call) ?? machine(call);
  const onLine =
    byLineVariable(call, DATABASE_VARIABLES) ?? byOption(call, STAGE_OPTIONS) ?? byLineVariable(call, STAGE_VARIABLES);
  const byName = productionIn(variablesIn(call).map((name) => locate(`$${name}`, ON_THE_LINE)));
  return weigh(call, onLine ?? byName, address || host ? undefined : setting());
}

function byAnyOf(call: Call, names: readonly string[]): Located | undefined {
  const all = findVariables(call, names).map(({ value, source }) => locate(value, source));
  return productionIn(all) ?? all[0];
}

/** For an application or its migration tool, which find their database in the environment or in `.env`. */
export const applicationDatabase: Destination = (call) =>
  databaseOf(
    call,
    () =>
      byAnyOf(call, [...variablesIn(call), ...DATABASE_VARIABLES.split(" ")]) ??
      productionIn([byAnyOf(call, STAGE_VARIABLES.split(" "))]),
  );

/** For a client such as psql, which reads no `.env` unless the line hands it a value from there. */
export const clientDatabase: Destination = (call) =>
  databaseOf(call, () => byAnyOf(call, variablesIn(call)) ?? byVariable(call, CLIENT_VARIABLES));
