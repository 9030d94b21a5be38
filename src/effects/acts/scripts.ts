/** The acts of scripts: by the libraries that their code calls, and by their names. */
import { once } from "../../system/data.js";
import { basename } from "../../system/paths.js";
import type { Call } from "../call.js";
import { isOneOff } from "../code/data.js";
import type { Source } from "../code/source.js";
import { inList, parseOptions } from "../options.js";
import { isSql } from "../programs/sql.js";
import { wordsIn } from "../verbs.js";
import { anywhere, applicationDatabase } from "./destinations.js";
import type { ActDetail } from "./model.js";
import { actNamed } from "./names.js";
import { paymentMode } from "./requests.js";
import { locate } from "./stages.js";
import { writesData } from "./statements.js";

export const MENTIONS_ACT =
  /send|mail|message|refund|charge|payment|payout|transfer|smtp|insert|update|alter|create|save|post|while|setInterval|listen|serve/i;

const CALLS: readonly [RegExp, ActDetail][] = [
  [
    /\.(?:sendmail|send_?(?:raw_|bulk_|templated_)?e?mail|deliver_(?:now|later))\b|\bsend_(?:mass_)?mail\(|\b(?:emails|sgMail|sg)\.send\w*\(|\bMail::(?:to|send|raw)\(|\b(?:smtplib|Net::SMTP)\b[^]*\.send_message\b|(?<![\w.>])(?:wp_)?mail\(§|\bMail\.deliver\b|\bSendEmailCommand\(/i,
    { kind: "send", medium: "mail" },
  ],
  [
    /\bchat[._]postMessage\(|\.(?:create_tweet|update_status)\(|\b(?:bot|telegram)\.send_?message\(/i,
    { kind: "send", medium: "chat" },
  ],
  [/\.(?:messages|calls)\.create\([^]{0,300}?\bfrom_? ?[=:]/, { kind: "send", medium: "phone" }],
  [/\brefunds?\.create\(/i, { kind: "refund" }],
  [/\b(?:charge|payment_?intent|payout|transfer)s?\.(?:create|confirm|capture)\(/i, { kind: "pay" }],
];
const WRITES_RECORDS =
  /\.(?:update_all|update_columns?|update!|create!|save!|bulk_(?:create|update)|(?:update|insert|create|delete)_?(?:Many|One))\b|\.objects\b[^\n;]{0,200}\.(?:update|create|delete)\(|\b[A-Z]\w+(?:\.|::)(?:find\w*|where|first|last)\b[^\n;]{0,200}(?:\.|->)(?:update|destroy|delete)\b|\bprisma\.\w+\.(?:update|create|upsert|delete)\(/i;
const ADDRESS =
  /^(?:postgres|mysql|mongodb|redis)[\w+]*:\/\/.*|(?<=\bhost=)[^\s;]+|^localhost$|^[\w-]+(?:\.[\w-]+){2,}$/;
const ENDLESS = /\bwhile ?\(? ?(?:true|1) ?[):{]|\bloop do\b|\bsetInterval\(/i;
const LEAVES_LOOP = /\b(?:break|exit|clearInterval)\b/;
const REQUESTS =
  /\b(?:requests|httpx|axios)\.\w+\(|\b(?:fetch|urlopen)\(|\.(?:completions|messages|responses)\.create\(/;

export function noteCode(call: Call, source: Source, code: string): void {
  const { skeleton } = source;
  const counts = once(() => isOneOff(call, source));
  const isLocal = /["'/](?:localhost|127\.0\.0\.1)\b|mailhog|mailpit|mailtrap|ethereal/.test(code);
  for (const [pattern, act] of CALLS) {
    if (!pattern.test(skeleton) || !counts()) continue;
    const isRehearsal = act.kind === "send" ? isLocal : !/stripe/i.test(code) || paymentMode(call, code) === "test";
    if (!isRehearsal) call.act(act);
  }
  const isLeft = call.scope.background || call.trace.isLeftRunning;
  if (isLeft && !isLocal && ENDLESS.test(skeleton) && !LEAVES_LOOP.test(skeleton) && REQUESTS.test(skeleton))
    call.act({ kind: "loop" });

  const texts = (skeleton.match(/§\d+§/g) ?? []).slice(0, 500).map((name) => source.valueOf(name));
  if (!WRITES_RECORDS.test(skeleton) && !texts.some((text) => isSql(text) && writesData(text))) return;
  if (/sqlite/i.test(code) || !counts()) return;
  const address = texts.map((text) => ADDRESS.exec(text)?.[0]).find(Boolean);
  call.act({ kind: "write-data", ...(address ? locate(address, "the code") : applicationDatabase(call)) });
}

const NODE_MANAGERS = "npm pnpm yarn bun";
const INTERPRETERS = "sh bash zsh python node tsx ts-node ruby php";
const SCRIPT_FILE = /\.(?:sh|py|[cm]?[jt]s|rb|php)$/;

/** With no file of recipes, a task runner runs nothing. */
const mayHaveRecipes = ({ command, scope, trace }: Call): boolean =>
  scope.remote !== undefined ||
  command.args.length > 1 ||
  trace.world.files.list(scope.cwd).some((name) => /^(?:(?:gnu)?makefile|\.?justfile|taskfile\..*)$/i.test(name));

/** The names of the scripts, recipes or tasks that a command runs. */
function scriptNames(call: Call, isUnknown: boolean): string[] {
  const { program, args } = call.command;
  if (isUnknown && program.includes("-")) return [program];
  if (
    call.words[0]?.text.includes("/") &&
    (SCRIPT_FILE.test(program) || !call.words[0].text.includes("node_modules")) &&
    !inList("manage.py rails rake", program)
  )
    return [program];
  const [first = "", second = "", ...rest] = parseOptions(args.slice(0, 12), {
    valued: "-C --filter -F --prefix -f -c -e -m",
  }).words;
  if (inList("make just task", program))
    return mayHaveRecipes(call) ? [first, second, ...rest].filter((word) => !word.includes("=")) : [];
  if (inList(NODE_MANAGERS, program)) return [inList("run run-script", first) ? second : first].map(basename);
  if (inList("rails rake manage.py artisan", program)) return [first];
  const onlyParses = inList("-n -l --check", args[0] ?? "");
  return inList(INTERPRETERS, program) && SCRIPT_FILE.test(first) && !onlyParses ? [basename(first)] : [];
}

/** `npm run deploy` deploys, whatever can be seen of how. */
export function noteScriptName(call: Call, isUnknown: boolean): void {
  for (const name of scriptNames(call, isUnknown)) {
    const isRelease =
      inList(NODE_MANAGERS, call.command.program) && /^(?:release|publish[:-](?:npm|packages?))$/.test(name);
    const act: ActDetail | undefined = isRelease
      ? { kind: "publish" }
      : actNamed(wordsIn(name.replace(SCRIPT_FILE, "")));
    if (!act) continue;
    const located = (inList("migrate write-data", act.kind) ? applicationDatabase : anywhere)(call);
    const unnamed = act.kind === "deploy" && ({ stage: "production", evidence: "no other stage is named" } as const);
    call.act({ ...act, ...(located ?? unnamed), ...(located?.stage === "staging" && { outward: false }) });
  }
}
