/** Text that a call puts before other people: the body of a pull request, an issue, a gist or a message. */
import { entryOf, isRecord, type Json } from "../system/data.js";
import type { Call } from "./call.js";
import { isLocalAddress } from "./hosts.js";
import { hasAny, Options } from "./options.js";
import { locateAll } from "./targets.js";
import { concat, literal, unknown, type Value, withText } from "./values.js";
import { wordsIn } from "./verbs.js";

/** Past about 16 MB, reading a file uses up the budget of the analysis, and that asks. */
const LARGEST_FILE = 128 << 20;

function post(call: Call, parts: readonly Value[]): void {
  const { origins } = concat(parts);
  const variables = origins.flatMap((origin) => (origin.kind === "variable" ? origin.name : []));
  // What a filter such as `tail` leaves of a file is not known, so all of the file counts.
  const filtered = parts.filter(({ verbatim }) => !verbatim).flatMap((part) => part.origins);
  const files = filtered.flatMap((origin) => (origin.kind === "file" ? { ...unknown(), verbatim: [origin.path] } : []));
  const content = [...parts, ...files].map((part) => call.textOf(part, LARGEST_FILE)).join("\n");
  const holdsCredential = origins.some(({ kind }) => kind === "credential");
  if (content.trim()) call.emit({ kind: "post", content, variables, holdsCredential });
}

/** What a file holds, with no effect of its own: the program's entry says what it reads. */
function contentOf(call: Call, file: Value): Value {
  if (file.text === "-" || file.text === "/dev/stdin") return call.stdin;
  const { path } = call.locate(file);
  const written = call.trace.written.get(file.text) ?? call.trace.written.get(path);
  return written ?? { ...file, verbatim: locateAll(call.trace, call.scope.cwd, file).map((target) => target.path) };
}

/** `@file` and `name=@file` stand for the file. */
function withAttachment(call: Call, word: Value): Value {
  const file = /^(?:[\w.[\]-]*=)?[@<]([^;]+)/.exec(word.text)?.[1];
  return file ? contentOf(call, withText(word, file)) : word;
}

const TEXT_OPTIONS =
  "-b --body -t --title -m --message -d --description --desc -n --notes -c --comment -s --subject --summary --text --content";
const FILE_OPTIONS = "-F --body-file --notes-file --description-file --file --template";
const TOPICS =
  "pr issue issues mr pull pulls pull-request merge-request release discussion comment comments note work-item workitem ticket message chat";
const PASTES = "gist snippet";

/** The command-line tool of a forge or a tracker. */
function forge(call: Call): void {
  const options = new Options(call.args, { valued: `${TEXT_OPTIONS} ${FILE_OPTIONS} -R --repo -f --filename --token` });
  const [topic = "", verb = ""] = options.words;
  if (topic === "api") return forgeApi(call);
  if (/^(?:list|view|status|search|diff|checks|checkout|clone|delete)$/.test(verb)) return;
  const isPaste = hasAny([topic], PASTES);
  if (!isPaste && !hasAny(options.words.slice(0, 3), TOPICS)) return;
  // `-d` takes a text in one program and none in the next, so it must not swallow `-F`.
  const named = new Options(call.args, { valued: FILE_OPTIONS }).values(FILE_OPTIONS);
  const assets = topic === "release" ? options.operands.slice(3) : [];
  const files = [...named, ...assets, ...(isPaste ? options.operands.slice(2) : [])];
  post(call, [
    ...options.values(TEXT_OPTIONS),
    ...options.operands,
    ...files.map((file) => contentOf(call, file)),
    call.stdin,
  ]);
}

/** Addresses that take text for people to read. */
const POSTING_ADDRESS =
  /\/(?:issues?|pulls|merge_requests|comments?|notes|reviews|gists|snippets|discussions|releases|graphql|webhooks?|webhookb2|chat\.\w+|sendMessage|tweets|statuses|emails?|mail\/send)\b|(?:channels|rooms|chats)\/.*\/messages|hooks\.slack\.com|\b(?:ntfy\.sh|pastebin\.com|paste\.\w+|dpaste\.\w+|0x0\.st|termbin\.com)/i;

const LOGIN_FIELD = /(?:^|&)\w*(?:token|key|secret)=[^&\s]*/gi;

/** A field that signs the request in is no part of the message. */
function withoutLogin(part: Value): Value {
  const rest = part.text.replace(LOGIN_FIELD, "");
  return rest === part.text ? part : literal(rest);
}

function forgeApi(call: Call): void {
  const options = new Options(call.args, {
    valued: "-X --method -f -F --field --raw-field -H --header -q --jq --input",
  });
  if (!POSTING_ADDRESS.test(`/${options.words[1]}`)) return;
  post(call, [
    ...options.values("-f --raw-field"),
    ...options.values("-F --field").map((field) => withAttachment(call, field)),
    ...options.values("--input").map((file) => contentOf(call, file)),
  ]);
}

const BODY_OPTIONS =
  "-d --data --data-binary --data-ascii --data-urlencode --data-raw --json -F --form --post-data --body-data --raw";

function httpClient(call: Call): void {
  const options = new Options(call.args, { valued: `${BODY_OPTIONS} -H --header -u --user -a --auth -X -o` });
  const items = options.operands.filter(({ text }) => /^\w+:?=/.test(text));
  const addresses = options.operands.filter((operand) => !items.includes(operand));
  const body = [...options.values(BODY_OPTIONS), ...items].map((word) => withAttachment(call, word));
  const isLocal = addresses.some(({ text }) => isLocalAddress(text));
  // A webhook's address is a secret itself, and so is often a variable.
  const isWebhook = /\$\{?\w*WEBHOOK/i.test(call.command.text);
  if (isLocal || !(isWebhook || addresses.some(({ text }) => POSTING_ADDRESS.test(text)))) return;
  post(call, body.map(withoutLogin));
}

function mailer(call: Call): void {
  const options = new Options(call.args, { valued: `${TEXT_OPTIONS} -a -A --attach` });
  const files = options.values("-a -A --attach").map((file) => contentOf(call, file));
  post(call, [...options.values(TEXT_OPTIONS), ...files, call.stdin]);
}

/** A commit's message goes wherever the commit does. */
function git(call: Call): void {
  const options = new Options(call.args, { valued: "-C -c -m --message -F --file" });
  if (!/^(?:commit|tag|notes|merge)$/.test(options.words[0] ?? "")) return;
  post(call, [...options.values("-m --message"), ...options.values("-F --file").map((file) => contentOf(call, file))]);
}

const POSTERS: Record<string, (call: Call) => void> = {
  ...Object.fromEntries("gh glab hub tea fj jira acli linear az slack".split(" ").map((name) => [name, forge])),
  ...Object.fromEntries("curl wget http https xh".split(" ").map((name) => [name, httpClient])),
  ...Object.fromEntries(
    "mail mailx sendmail mutt neomutt msmtp swaks slackcat pastebinit".split(" ").map((name) => [name, mailer]),
  ),
  git,
};

export function applyPosting(call: Call): void {
  entryOf(POSTERS, call.command.program)?.(call);
}

const WRITING =
  "post send reply comment publish share submit tweet notify forward create add update edit append write push upload save insert patch draft";
/** Where secrets belong, and what is on this machine. */
const NOT_FOR_PEOPLE =
  "secret secrets credential credentials vault env environment variable variables config browser terminal process filesystem";
const TEXT_FIELD =
  "body text message msg content contents description title subject comment comments note notes summary html markdown blocks status caption files fields";

/** A tool with one of these in its name has nothing but words for people, whatever it calls its fields. */
const MESSAGING = "message messages comment email mail reply tweet notify";
const SIGNS_IN = "token key secret auth authorization credentials password headers url webhook";

/** The texts in and below the fields that hold words for people. Other fields may sign the call in. */
function textsForPeople(value: unknown, isInside: boolean): string[] {
  if (typeof value === "string") return isInside ? [value] : [];
  if (Array.isArray(value)) return value.flatMap((item) => textsForPeople(item, isInside));
  const fields = isRecord(value) ? Object.entries(value) : [];
  return fields.flatMap(([name, item]) => textsForPeople(item, isInside || hasAny(wordsIn(name), TEXT_FIELD)));
}

/** For an MCP tool that does not work on this machine's files. */
export function applyMcpPosting(call: Call, toolName: string, input: Json): void {
  const words = wordsIn(toolName);
  if (!hasAny(words, WRITING) || hasAny(words, NOT_FOR_PEOPLE)) return;
  const isMessaging = hasAny(words, MESSAGING);
  const texts = Object.entries(input).flatMap(([name, value]) =>
    textsForPeople({ [name]: value }, isMessaging && !hasAny(wordsIn(name), SIGNS_IN)),
  );
  post(call, texts.map(literal));
}
