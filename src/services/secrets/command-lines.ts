/** Passwords in command lines, as `ps`, a history or a log shows them. Flags that say what they are, such as `--password`, are labels. */
import { once } from "../../system/data.js";
import { type Detector, type Match, matchesOf } from "./match.js";
import { isSecret } from "./values.js";

const USER = String.raw`["']?[^\s:"']{0,80}`;

/** Programs, and what stands just before a password among their arguments. */
const PASSWORD_AFTER: Record<string, string> = {
  curl: String.raw` (?:-[a-zA-Z]{0,6}[uU] ?|--(?:proxy-)?user[ =])${USER}:| --oauth2-bearer `,
  "https?|xh|wscat": ` (?:-a |--auth[ =])${USER}:`,
  "skopeo|podman|buildah": ` --(?:src-|dest-)?creds[ =]${USER}:`,
  "mysql[a-z]{0,8}|mariadb(?:-[a-z]{1,8})?|7z[az]?|(?:un)?rar": " -p",
  sshpass: "^(?: -[^p]\\S*)* -p ?",
  "(?:docker|podman|nerdctl|buildah|skopeo|oras|crane auth|helm registry|az|az acr|oc|cf|argocd) login": " -p ?",
  "mongo(?:sh|dump|restore|export|import|stat|top)?|cqlsh|cypher-shell|twine|rdesktop|amqp-\\w{1,9}": " -p ?",
  "(?:redis|valkey|keydb)-(?:cli|benchmark)": " -a | (?:AUTH|auth) (?:\\S{1,80} (?=\\S))?",
  "(?:vault|bao) login": "^ (?!\\w{1,20}=)",
  "ssh-keygen": " -[NP] ",
  "net use": String.raw` /user:\S{1,80} (?!/)`,
  "ConvertTo-SecureString": "^ (?:-String )?",
  "ldap(?:search|add|modify|delete|whoami|passwd|compare)": " -w ?",
  "sqlcmd|bcp|[iot]sql|mosquitto_[ps]ub|ipmitool|(?:un)?zip": " -P ?",
  "smbclient|rpcclient|smbget": String.raw` (?:-U ?|--user[ =])["']?[^\s%]{1,80}%`,
  lftp: String.raw` -u ["']?[^\s,]{1,80},`,
  openssl: String.raw` -pass(?:in|out|word)? ["']?pass:| -k `,
  "sqlplus|expdp|impdp|rman": String.raw` ["']?\w{1,40}/`,
  "xfreerdp\\d?": " /p:",
  htpasswd: String.raw` -\w{0,4}b\w{0,4}(?: \S{1,200}){1,3} (?=\S+$)`,
  rabbitmqctl: String.raw` (?:add_user|change_password|authenticate_user) \S{1,80} `,
  "snmp(?:walk|get|set|bulkwalk)": " -[AX] ",
  "security (?:add-\\w{1,8}-password|unlock-keychain|create-keychain)": " -[wp] ",
  "gh secret set": " (?:-b|--body)[ =]",
  "mc alias set": String.raw`^(?: \S{1,200}){3} `,
  "echo|printf": String.raw`^(?: -n)? (?:(?=\S{1,200} ?\| ?(?:sudo -\w{0,3}S|.{0,200} --password-stdin))|${USER}:(?=\S{1,200} ?\| ?(?:sudo )?chpasswd))`,
  "(?:CREATE|ALTER|create|alter) (?:USER|ROLE|LOGIN|user|role|login)|GRANT": String.raw` (?:PASSWORD|password|(?:IDENTIFIED|identified)(?: \w{1,30}){0,2} (?:BY|by)) (?=\\?')`,
};

const PASSWORD = String.raw`(?:\\?'([^'\n\\]{1,200})|\\?"([^"\n\\]{1,200})|((?!-)[^\s"'\x60;|\\]{1,200}))`;
/** To the end of the line, which a backslash may put off. */
const ARGUMENTS = /(?:\\\r?\n|[^\n]){1,1000}/y;
const NEXT_COMMAND = / (?:&&|\|\|?) |; /;

const rules = once(() => ({
  // Each program is a group of its own, so a match says which it was.
  programs: new RegExp(String.raw`\b(?:(${Object.keys(PASSWORD_AFTER).join(")|(")}))(?= )`, "g"),
  passwords: Object.values(PASSWORD_AFTER).map((lead) => once(() => new RegExp(`(?:${lead})${PASSWORD}`, "g"))),
}));

const byProgram: Detector = (text) => {
  const found: Match[] = [];
  const { programs, passwords } = rules();
  for (const program of text.matchAll(programs)) {
    const from = (ARGUMENTS.lastIndex = program.index + program[0].length);
    const line = (ARGUMENTS.exec(text)?.[0] ?? "").replace(/\\\r?\n|\t/g, (gap) => " ".repeat(gap.length));
    const ownLength = NEXT_COMMAND.exec(line)?.index ?? line.length;
    const pattern = passwords[program.indexOf(program[0], 1) - 1]?.();
    for (const { 0: whole, 1: single, 2: double, 3: bare, index } of pattern ? line.matchAll(pattern) : []) {
      const given = single ?? double ?? bare ?? "";
      // What follows an `@` in `user/password@service` is the service.
      const password = /^(?:sqlplus|..pdp|rman)$/.test(program[0]) ? given.replace(/@[^@]*$/, "") : given;
      const start = from + index + whole.length - given.length;
      if (index < ownLength && isSecret(password.replaceAll(" ", "-"), "password", "command"))
        found.push({ start, end: start + password.length, kind: "secret" });
    }
  }
  return found;
};

/** What many programs take: `-u name:password`, and `-p` right after the user's name. */
const WITH_USER = / (?:-u|--user)[ =]["']?[\w.@-]{1,80}:([^\s"'`]{1,200})/g;
const AFTER_USER = / (?:-[uU] ?|--user(?:name)?[ =])\S{1,80} -[pP] ?["']?([^\s"'`]{1,200})/g;

/** The same flags mean other things in programs that are not listed, so there a value must look more like a password. */
export const findInCommandLines: Detector = (text) => [
  ...byProgram(text),
  ...matchesOf(text, WITH_USER, "secret", (value) => isSecret(value, "password", "data")),
  ...matchesOf(text, AFTER_USER, "secret", (value) => isSecret(value, "password", "code")),
];
