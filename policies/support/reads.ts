/** Which commands only look at a server. Whatever is not listed here counts as changing it. */
import { type Command, type Context, isCredentialFile, isEnvFile, isKnown, parseOptions } from "../../src/index.js";

const names = (list: string): string[] => list.trim().split(/\s+/);

/** No option makes these change anything, and they show no file's content. */
const INSPECTORS = names(`
  : [ test true echo printf cd pwd ls stat file du df wc readlink realpath namei getfacl lsattr md5sum sha1sum sha256sum tr which
  id whoami groups who w last lastb uptime uname free vmstat iostat mpstat pidstat ps pgrep pidof pstree top iotop lsof netstat
  lsblk blkid findmnt lscpu lsmod lspci lsusb lshw dmidecode sensors lvs vgs pvs lvdisplay vgdisplay pvdisplay
  iptables-save ip6tables-save getenforce sestatus aa-status ausearch aureport dpkg-query apt-cache pg_isready pg_lsclusters
  ping dig nslookup traceroute sleep`);

/** These show what is in the files that they are given. */
const VIEWERS = names(
  "cat tac head tail less more nl cut grep egrep fgrep zgrep zcat zless bzcat xzcat strings diff cmp jq",
);

/** These only start the command that they are given. */
const STARTERS = names("sudo doas run0 pkexec runuser env timeout nice ionice stdbuf time xargs");
const SHELLS = names("sh bash dash zsh ash su watch");

interface Reading {
  /** A regular expression for the first operands, joined by spaces. */
  words?: string;
  /** One of these options must be given. */
  given?: string;
  /** None of these may be. */
  unless?: string;
  valued?: string;
  singleDash?: boolean;
}

/** Tools that read in some forms only. */
const TOOLS: Record<string, Reading> = {
  systemctl: {
    words: String.raw`$|status|show|cat|is-\S+|list-\S+|get-default`,
    valued: "-t --type -p --property -n --state -o",
  },
  service: { words: String.raw`\S+ status|$` },
  "supervisorctl pm2 monit": { words: "status|tail|list|ls|logs|show|describe|summary" },
  journalctl: {
    unless:
      "--vacuum-size --vacuum-time --vacuum-files --rotate --flush --sync --relinquish-var --setup-keys --update-catalog",
  },
  dmesg: { unless: "-c -C -D -E -n --clear --read-clear --console-off --console-on --console-level", valued: "-l -f" },
  "docker podman nerdctl docker-compose crictl": {
    words:
      "(?:(?:compose|container|image|volume|network|system|service|node|stack) )?(?:ps|ls|list|logs|inspect|images|pods|stats|top|port|info|version|df|history|events|diff|exec)",
    valued: "-f --file -p --project-name --project-directory --profile --env-file -H --context",
  },
  "kubectl k3s microk8s": {
    words:
      "(?:kubectl )?(?:(?:get|describe)(?! \\S*secret)|logs|top|version|cluster-info|events|rollout (?:status|history))",
    valued: "-n --namespace --context --kubeconfig -o",
  },
  "nginx sshd": { given: "-t -T -v -V", unless: "-s" },
  "apachectl apache2ctl": { words: "$|configtest|status", unless: "-k" },
  haproxy: { given: "-c -v" },
  caddy: { words: "validate|version" },
  certbot: { words: "certificates" },
  "ufw fail2ban-client": { words: "status|show|app list" },
  "iptables ip6tables": { given: "-L --list -S --list-rules", unless: "-Z --zero", valued: "-t" },
  nft: { words: "list" },
  "firewall-cmd": { given: "--state --list-all --list-all-zones --list-ports --list-services --get-active-zones" },
  ip: { words: String.raw`\S+$|\S+ (?:show|list|get)`, unless: "-b -batch", singleDash: true },
  ss: { unless: "-K --kill -D" },
  fuser: { unless: "-k --kill" },
  wg: { words: String.raw`$|show(?! \S+ (?:private-key|preshared-keys|dump))` },
  tailscale: { words: "(?:funnel |serve )?status|ip|netcheck" },
  sysctl: { words: "[^=]*$", unless: "-w -p --load --system" },
  "hostname mount date": { words: String.raw`$|\+.*`, unless: "-a -s --set -F" },
  "timedatectl hostnamectl": { words: "$|status|show" },
  "crontab fdisk parted": { given: "-l --list", unless: "-r -e", valued: "-u" },
  smartctl: { unless: "-t --test -s --smart -o -S -X --set", valued: "-d -l" },
  "zfs zpool": { words: "list|status|get|iostat" },
  "apt dnf yum snap": { words: "list|show|info|search|policy" },
  dpkg: { given: "-l --list -L -s --status -S" },
  "virsh lxc incus qm pct": { words: "list|status|info|dominfo" },
  rabbitmqctl: { words: String.raw`status|cluster_status|list_\S+` },
  git: { words: "status|log|rev-parse|describe", valued: "-C" },
  find: { unless: "-delete -fls -fprint -fprint0 -fprintf", singleDash: true },
  openssl: { words: "x509", given: "-noout", singleDash: true },
  awk: { words: "(?!.*(?:system|[>|])).*", unless: "-f -i", valued: "-F -v" },
  sort: { unless: "-o --output" },
  uniq: { words: "$" },
  sed: { words: String.raw`[\d,$]+p`, unless: "-i --in-place -e -f" },
  "pg_dump mysqldump": { unless: "-f --file -r --result-file -T --tab", valued: "-d -U -h -F -t -u -p" },
  "redis-cli": { words: "info|ping|dbsize|get|keys|scan|ttl|type|llen|client list", valued: "-h -p -n" },
};

function fitsReading({ program, args }: Command): boolean {
  const reading = Object.entries(TOOLS).find(([tools]) => names(tools).includes(program))?.[1];
  if (!reading) return false;
  const { words, given, unless = "" } = reading;
  const options = parseOptions(args, reading);
  if (options.has(unless) || (given && !options.has(given))) return false;
  return !words || new RegExp(`^(?:${words})(?: |$)`, "is").test(options.words.join(" "));
}

const CHANGES_IN_QUERY =
  /\b(?:insert|update|delete|into|setval|nextval|set_config|lo_\w+|pg_(?:terminate|cancel|drop|create|reload|promote|switch|stat_reset|read)\w*)\b/i;

function onlyQueries(command: Command, ctx: Context<unknown>): boolean {
  const statements = ctx.effectsOf("query").filter((query) => query.command === command);
  const shortcuts = command.args.flatMap((arg) => arg.match(/\\\S*|^\.[a-z]+/g) ?? []);
  const lists = command.args.some((arg) => /^(?:-l\w*|--list)$/.test(arg));
  return (
    (statements.length + shortcuts.length > 0 || lists) &&
    !command.args.some((arg) => /^(?:-o|--output)/.test(arg)) &&
    shortcuts.every((shortcut) => /^\\(?:d|[lx]\b|list|conninfo|G)|^\.(?:schema|tables|indexes)$/.test(shortcut)) &&
    statements.every(
      ({ statement }) =>
        /^(?:select|show|explain|describe|with)\b/i.test(statement) && !CHANGES_IN_QUERY.test(statement),
    )
  );
}

const SERVER_SECRET =
  /secret|credential|password|\.(?:key|env|cnf)$|\/(?:environ|wireguard|\.ssh)(?:\/|$)|k3s\.yaml$|admin\.conf$/i;

/** Root can read what the user's own account is kept from. */
const mayHoldSecret = (arg: string): boolean =>
  isEnvFile(arg) ||
  isCredentialFile(arg.replace(/^\uFFFD\//, "/root/"), "/root") ||
  (/[/.]/.test(arg) && SERVER_SECRET.test(arg));

/** A write on another machine is no effect, so a shell's line may send its output nowhere but away. */
const redirects = (line: string): boolean => line.replace(/>&\d|> ?\/dev\/null/g, "").includes(">");

function startedBy(command: Command, { commands }: Context<unknown>): Command[] {
  const wrapped = commands.filter(({ wrapper }) => wrapper === command);
  if (wrapped.length > 0 || !SHELLS.includes(command.program)) return wrapped;
  // Where a shell's line ends is not recorded, so all that follows on that machine counts.
  return commands.slice(commands.indexOf(command) + 1).filter(({ remote, wrapper }) => remote && !wrapper);
}

function readsItself(command: Command, started: readonly Command[], ctx: Context<unknown>): boolean {
  const { program, args } = command;
  if (program === "sudo" && started.length === 0) return args.length > 0 && args.every((arg) => /^-[ln]+$/.test(arg));
  if (STARTERS.includes(program)) return started.length > 0;
  if (SHELLS.includes(program)) {
    const isSpelledOut = program === "watch" || args.some((arg) => /^-\w*c$/.test(arg));
    return isSpelledOut && started.length > 0 && args.every((arg) => isKnown(arg) && !redirects(arg));
  }
  if (INSPECTORS.includes(program)) return true;
  if (/^(?:psql|mysql|mariadb|sqlite3)$/.test(program)) return onlyQueries(command, ctx);
  return (VIEWERS.includes(program) || fitsReading(command)) && !args.some(mayHoldSecret);
}

/** Following each command to what it starts takes time that grows faster than the line. */
const MOST_COMMANDS = 300;

/** Whether a command on another machine, with all that it starts, changes nothing and shows no secret. */
export function onlyReadsThere(command: Command, ctx: Context<unknown>): boolean {
  if (ctx.commands.length > MOST_COMMANDS) return false;
  const reached = new Set([command]);
  for (const current of reached) {
    if (current.inert) continue;
    const started = startedBy(current, ctx);
    if (!readsItself(current, started, ctx)) return false;
    for (const next of started) reached.add(next);
  }
  return true;
}
