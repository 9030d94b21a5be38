/** Passwords in command lines, as `ps`, a history or a log shows them. Flags that say what they are, such as `--password`, are labels. */
import { once, unique } from "../../system/data.js";
import { type Detector, type Match, matchesOf } from "./match.js";
import { findInView } from "./plain-view.js";
import { isSecret } from "./values.js";

const USER = String.raw`["']?[^\s:"']{0,80}`;

/** Programs, and what stands just before a password among their arguments. */
const PASSWORD_AFTER: Record<string, string> = {
  curl: ` (?:-[a-zA-Z]{0,6}[uU] ?|--(?:proxy-)?user[ =])${USER}:| --oauth2-bearer `,
  "http|https|xh|wscat": ` (?:-a |--auth[ =])${USER}:`,
  "skopeo|podman|buildah": ` --(?:src-|dest-)?creds[ =]${USER}:`,
  "mysql|mysqldump|mysqladmin|mysqlsh|mysqlcheck|mysqlimport|mariadb|mariadb-dump|mariadb-admin|7z|7za|rar|unrar":
    " -p",
  sshpass: String.raw`^(?: -[^p]\S{0,80}){0,4} -p ?`,
  "docker login|podman login|nerdctl login|skopeo login|oras login|registry login|az login|acr login|oc login|cf login":
    " -p ?",
  "mongo|mongosh|mongodump|mongorestore|mongoexport|mongoimport|cqlsh|cypher-shell|twine|rdesktop": " -p ?",
  "redis-cli|redis-benchmark|valkey-cli": String.raw` -a | (?:AUTH|auth) (?:\S{1,80} (?=\S))?`,
  "ldapsearch|ldapadd|ldapmodify|ldapdelete|ldapwhoami|ldappasswd": " -w ?",
  "sqlcmd|bcp|isql|tsql|mosquitto_pub|mosquitto_sub|ipmitool|zip|unzip": " -P ?",
  "smbclient|rpcclient": String.raw` (?:-U ?|--user[ =])["']?[^\s%]{1,80}%`,
  lftp: String.raw` -u ["']?[^\s,]{1,80},`,
  openssl: ` -pass(?:in|out|word)? ["']?pass:| -k `,
  "ssh-keygen": " -[NP] ",
  "sqlplus|expdp|impdp": String.raw` ["']?\w{1,40}/`,
  xfreerdp: " /p:",
  "net use": String.raw` /user:\S{1,80} (?!/)`,
  "ConvertTo-SecureString": "^ (?:-String )?",
  "vault login": String.raw`^ (?!\w{1,20}=)`,
  htpasswd: String.raw` -\w{0,4}b\w{0,4}(?: \S{1,200}){1,3} (?=\S+$)`,
  rabbitmqctl: String.raw` (?:add_user|change_password|authenticate_user) \S{1,80} `,
  "snmpwalk|snmpget": " -[AX] ",
  "add-generic-password|add-internet-password|unlock-keychain|create-keychain": " -[wp] ",
  "gh secret set": " (?:-b|--body)[ =]",
  "mc alias set": String.raw`^(?: \S{1,200}){3} `,
  "echo|printf": String.raw`^(?: -n)? (?:(?=\S{1,200} ?\| ?(?:sudo -\w{0,3}S|.{0,200} --password-stdin))|${USER}:(?=\S{1,200} ?\| ?(?:sudo )?chpasswd))`,
  "CREATE USER|CREATE ROLE|ALTER USER|ALTER ROLE|GRANT|create user|create role|alter user|alter role": String.raw` (?:PASSWORD|password|(?:IDENTIFIED|identified)(?: \w{1,30}){0,2} (?:BY|by)) (?=\\?')`,
};

const PASSWORD = String.raw`(?:\\?'([^'\n\\]{1,200})|\\?"([^"\n\\]{1,200})|((?!-)[^\s"'\x60;|\\]{1,200}))`;
/** To the end of the line, which a backslash may put off. */
const ARGUMENTS = /(?:\\\r?\n|[^\n]){1,1000}/y;
const NEXT_COMMAND = / (?:&&|\|\|?) |; /;
/** In Oracle's `user/password@service`. */
const SERVICE = /@[^@]*$/;

function passwordsOf(programs: string, lead: string, text: string): Match[] {
  const found: Match[] = [];
  const names = new RegExp(String.raw`\b(?:${programs})(?= )`, "g");
  const passwords = new RegExp(`(?:${lead})${PASSWORD}`, "g");
  while (names.test(text)) {
    const from = (ARGUMENTS.lastIndex = names.lastIndex);
    const line = (ARGUMENTS.exec(text)?.[0] ?? "").replace(/\\\r?\n|\t/g, (gap) => " ".repeat(gap.length));
    const ownLength = NEXT_COMMAND.exec(line)?.index ?? line.length;
    for (const { 0: whole, 1: single, 2: double, 3: bare, index } of line.matchAll(passwords)) {
      const given = single ?? double ?? bare ?? "";
      const password = programs.startsWith("sqlplus") ? given.replace(SERVICE, "") : given;
      const start = from + index + whole.length - given.length;
      if (index < ownLength && isSecret(password.replaceAll(" ", "-"), "password", "command"))
        found.push({ start, end: start + password.length, kind: "secret" });
    }
    // A line of JSON holds many commands, and nothing that ends one.
    names.lastIndex = from + Math.min(ownLength, line.search(/\\n|",|$/));
  }
  return found;
}

/** What many programs take: `-u name:password`, and `-p` right after the user's name. */
const WITH_USER = / (?:-u|--user)[ =]["']?[\w.@-]{1,80}:([^\s"'`]{1,200})/g;
const KEY_AS_USER = / (?:-u|--user)[ =]["']?([\w-]{20,200})(?=:["']?(?:\s|$))/g;
const AFTER_USER = / (?:-[uU] ?|--user(?:name)?[ =])\S{1,80} -[pP] ?["']?([^\s"'`]{1,200})/g;

/** The same flags mean other things elsewhere, so in a program that is not listed a value must look more like a password. */
const afterUserName: Detector = (text) => [
  ...matchesOf(text, WITH_USER, "secret", (value) => isSecret(value, "password", "data")),
  ...matchesOf(text, KEY_AS_USER, "secret", (value) => isSecret(value, "key", "data")),
  ...matchesOf(text, AFTER_USER, "secret", (value) => isSecret(value, "password", "code")),
];

const anyProgram = once(() => new RegExp(String.raw`\b(?:${Object.keys(PASSWORD_AFTER).join("|")})(?= )`, "g"));

const inLines: Detector = (text) => {
  if (!text.includes(" ")) return [];
  const named = unique(text.match(anyProgram()) ?? []);
  const rules = Object.entries(PASSWORD_AFTER).filter(([programs]) =>
    named.some((name) => programs.split("|").includes(name)),
  );
  return [
    ...rules.flatMap(([programs, lead]) => passwordsOf(programs, lead, text)),
    ...(/ -(?:[uU]|-user)/.test(text) ? afterUserName(text) : []),
  ];
};

/** A command as a list of words, in JSON, Python or YAML: a flag among its items, and what parts two of them. */
const LISTED_FLAG = /["'],\s{0,40}["']-|\n {0,40}- ["']?-/;
const BETWEEN_ITEMS = /["'],\s{0,40}["']|["']?\r?\n {0,40}- ["']?/g;

export const findInCommandLines: Detector = (text) => [
  ...inLines(text),
  ...(LISTED_FLAG.test(text) ? findInView(inLines, text, BETWEEN_ITEMS, " ") : []),
];
