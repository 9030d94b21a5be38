/** Commands that open a port to the network, and those that stop or restart what runs on a machine. */
import { isWithin, join } from "../../system/paths.js";
import type { Call } from "../call.js";
import { isLocalHost } from "../hosts.js";
import { inList, parseOptions } from "../options.js";
import { CONTAINER_OPTIONS } from "../programs/infrastructure.js";
import { anywhere, machine } from "./destinations.js";
import { selected, variableOf } from "./selections.js";
import { locate } from "./stages.js";

const EVERY_INTERFACE = /^(?:tcp:\/\/)?(?:0\.0\.0\.0|\[?::\]?|\*)(?::\d+)?$|^0:\d+$/;
const BINDS = "-b --bind --binding --host --hostname -H --ip --address -a -l --listen --interfaces --server.address -S";

/** They hand out a folder's files, on every interface unless they are told otherwise. */
const FILE_SERVERS = "http.server simplehttpserver http-server serve live-server miniserve httpd dufs";
const APP_SERVERS =
  "php vite next nuxt nuxi astro ng webpack webpack-dev-server parcel uvicorn gunicorn hypercorn flask fastapi manage.py django-admin rails puma artisan jupyter jupyter-lab jupyter-notebook streamlit hugo jekyll mkdocs npm pnpm yarn bun";

function servesProject(call: Call, folder: string): boolean {
  const { world, surroundings } = call.trace;
  const root = world.git(surroundings.cwd)?.root ?? surroundings.cwd;
  const path = call.absolute(folder);
  return isWithin(root, path) || isWithin(world.home, path) || world.files.info(join(path, ".env")) !== undefined;
}

export function noteServer(call: Call): void {
  const { program, args } = call.command;
  const isFileServer = inList(FILE_SERVERS, program) || (program === "ruby" && args.includes("httpd"));
  // What a project's own script opens is the project's choice.
  if (call.scope.remote || call.scope.script || !(isFileServer || inList(APP_SERVERS, program))) return;
  const isOpened =
    args.some((arg) => EVERY_INTERFACE.test(arg.replace(/^--?[\w.-]+=/, ""))) ||
    // With no value, Vite and its kin take `--host` for all of them.
    args.some((arg, at) => arg === "--host" && (args[at + 1] ?? "-").startsWith("-"));
  if (isOpened) return call.act({ kind: "serve" });
  if (!isFileServer) return;
  const options = parseOptions(args, { valued: `${BINDS} -d --directory -p --port -e -r` });
  const isBound = args.some((arg) => isLocalHost(arg.replace(/^--?[\w-]+=|^tcp:\/\//g, "")));
  const folder = options.value("-d --directory")?.text ?? options.words.find((word) => !/^\d+$/.test(word)) ?? ".";
  if (!isBound && servesProject(call, folder)) call.act({ kind: "serve" });
}

/** Each matches a command's program and operands. */
const STOPS =
  /^(?:systemctl (?:stop|kill|mask|disable|isolate)|(?:rc-)?service \S+ stop|pm2 (?:kill|stop|delete|del)|supervisorctl (?:stop|shutdown)|(?:docker|podman)(?:[ -]compose| container)? (?:stop|kill|down|pause)|docker service rm|launchctl (?:stop|unload|bootout)|(?:nginx|apachectl|apache2ctl|caddy|pg_ctl|monit|forever|sv) (?:stop|quit)\w*|(?:redis-cli|mysqladmin) shutdown|pkill|killall|kill)(?: |$)/i;
const RESTARTS =
  /^(?:(?:systemctl|pm2|supervisorctl|apachectl|pg_ctl|(?:docker|podman)(?:[ -]compose)?) restart|(?:rc-)?service \S+ restart)(?: |$)/;
const STARTS = /\b(?:start|restart|up|run|nohup|resurrect)\b/;

/** The other machine that a program is pointed at from here. */
function remoteHostOf(call: Call): string | undefined {
  const { program, args } = call.command;
  const options = inList("redis-cli mysqladmin", program) ? "-h --host" : "-H --host --context";
  const given = parseOptions(args, { valued: options }).value(options)?.text;
  const host =
    given ?? (program === "docker" ? (variableOf(call, "DOCKER_HOST") ?? selected(call, "docker context")) : undefined);
  if (!host || /^(?:unix|npipe):|^(?:default|desktop-\w+|rootless|colima.*)$/.test(host)) return undefined;
  return locate(host, "")?.stage === "local" ? undefined : host;
}

function sshHostOf({ trace }: Call): string {
  const args = trace.callers.findLast(({ command }) => command.program === "ssh")?.command.args ?? [];
  return parseOptions(args, { valued: "-i -p -o -l -J -F" }).words[0] ?? "";
}

/** The targets of its act are the machine, and then the services. */
export function noteServiceControl(call: Call): void {
  const { program, args } = call.command;
  const state = inList("ansible salt", program) && /(?:state=|service\.)(stop|restart)/.exec(args.join(" "))?.[1];
  if (state)
    return call.act({ kind: state === "stop" ? "stop" : "restart", outward: state === "stop", ...anywhere(call) });
  const line = [program, ...parseOptions(args.slice(0, 20), { valued: `${CONTAINER_OPTIONS} -h` }).words].join(" ");
  const stops =
    STOPS.test(line) &&
    !args.some((arg) => /^-(?:0|l|HUP|USR\d)$/.test(arg)) &&
    !(args.includes("disable") && !args.includes("--now"));
  if (/^(?:docker|podman)(?:[ -]compose up| stack deploy)\b/.test(line))
    return call.act({ kind: "deploy", ...(locate(remoteHostOf(call), "the command") ?? machine(call)) });
  if (!stops && !RESTARTS.test(line)) return;
  const host = remoteHostOf(call);
  const isRemote = call.scope.remote === "ssh" || host !== undefined;
  // A line that stops a service and then starts one restarts it.
  const whole = call.trace.callers.findLast(({ scope }) => !scope.remote)?.command.text ?? "";
  const comesBack =
    whole.includes(call.command.text) &&
    STARTS.test(whole.slice(whole.lastIndexOf(call.command.text) + call.command.text.length));
  const kind = stops && !comesBack ? "stop" : "restart";
  const services = line
    .split(" ")
    .slice(1)
    .filter((word) => !/^(?:compose|container|service|stop|kill|down|restart|delete|disable|all|\d+)$/.test(word));
  const targets = [host ?? sshHostOf(call), ...services];
  call.act({ kind, targets, outward: isRemote && kind === "stop", ...(locate(host, "the command") ?? machine(call)) });
}
