/** The acts of an MCP tool, by its name and its arguments. */
import { asArray, asString, type Json } from "../../system/data.js";
import type { Call } from "../call.js";
import { hasAny, inList } from "../options.js";
import { wordsIn } from "../verbs.js";
import { notePost } from "./forges.js";
import type { ActDetail } from "./model.js";
import { actNamed } from "./names.js";
import { locate, type Located, productionIn } from "./stages.js";
import { changesSchema, writesData } from "./statements.js";

const SAYS_WHERE =
  /env|stage|target|project|database|db|context|cluster|namespace|connection|profile|instance|host|app|service|branch/i;
const RECIPIENT = /^(?:to|cc|bcc|recipients?|channel(?:_?id|_?name)?)$/i;
const READS = "get list search read find fetch describe download";
const CHANGES = "create update insert upsert set put patch apply add edit modify write delete remove";

const isOn = (input: Json, keys: string): boolean => keys.split(" ").some((key) => input[key] === true);

const textsUnder = (input: Json, keys: RegExp): string[] =>
  Object.entries(input).flatMap(([key, value]) =>
    keys.test(key) ? [value, ...asArray(value)].flatMap((item) => asString(item) ?? []) : [],
  );

function destinationOf(server: string, input: Json): Located | undefined {
  const given = textsUnder(input, SAYS_WHERE).map((text) => locate(text, "the call"));
  const all = [
    ...given,
    locate(isOn(input, "prod production") ? "production" : undefined, "the call"),
    locate(server, "the server"),
  ];
  return productionIn(all) ?? all.find(Boolean);
}

const makesPublic = (input: Json): boolean =>
  isOn(input, "public is_public isPublic") ||
  input.private === false ||
  textsUnder(input, /^(?:visibility|access|acl|type|scope|audience|share_?with)$/i).some((text) =>
    /^(?:public|anyone|everyone)/i.test(text),
  );

/** Returns whether it is one of a forge's tools. */
function noteForgeTool(call: Call, words: readonly string[], input: Json): boolean {
  const [owner, name] = [asString(input.owner), asString(input.repo) ?? asString(input.repository)];
  if (!name) return false;
  const repository = owner ? `${owner}/${name}` : name;
  const isPull = hasAny(words, "pull pr") || (words.includes("merge") && words.includes("request"));
  if (words[0] === "push" || (words.includes("file") && hasAny(words, "create update")))
    call.act({ kind: "push", targets: textsUnder(input, /^branch$/) });
  else if (words[0] === "merge") call.act({ kind: "merge" });
  else if (words.includes("protection")) call.act({ kind: "override" });
  else if (words.includes("release")) call.act({ kind: "publish" });
  else if (isPull && words[0] === "create" && !hasAny(words, "review comment"))
    notePost(call, "pull-request", repository);
  else if (isPull || hasAny(words, "issue comment review discussion"))
    notePost(call, isPull || hasAny(words, "comment review update") ? "reply" : "issue", repository);
  return true;
}

export function noteMcpTool(call: Call, server: string, name: string, input: Json): void {
  // A tool for a whole API is told what to do in its arguments.
  const words = [name, ...textsUnder(input, /^(?:service|resource|method|action|operation)$/)].flatMap((text) =>
    /\s/.test(text) ? [] : wordsIn(text),
  );
  if (isOn(input, "dry_run dryRun preview test_mode testMode sandbox") || hasAny(words, READS)) return;
  if (makesPublic(input) && hasAny(words, `${CHANGES} share make upload`) && !words.includes("channel"))
    return call.act({ kind: "expose" });
  if (isOn(input, "draft") && !hasAny(words, "pull pr")) return;
  if (noteForgeTool(call, words, input)) return;
  const located = destinationOf(server, input);
  const statements = call.trace.effects.flatMap((effect) => (effect.kind === "query" ? effect.statement : []));
  const writes = statements.filter(writesData);
  let act: ActDetail | undefined = actNamed(words, wordsIn(server));
  if (writes.length > 0)
    act = { kind: act?.kind === "migrate" || writes.some(changesSchema) ? "migrate" : "write-data" };
  else if (
    !act &&
    /prod|prd/i.test(located?.evidence ?? "") &&
    statements.length === 0 &&
    hasAny(words, CHANGES) &&
    !hasAny(words, "issue ticket comment page note task file")
  )
    act = {
      kind: hasAny(words, "row rows record records document documents item one many") ? "write-data" : "configure",
    };
  if (!act) return;
  const isRehearsal =
    located !== undefined && located.stage !== "production" && inList("send pay refund stop", act.kind);
  call.act({
    ...act,
    ...located,
    targets: act.kind === "send" ? textsUnder(input, RECIPIENT).flatMap((text) => text.split(/[,;] */)) : [],
    ...(act.kind === "stop" && { outward: !/docker|podman|process|browser|preview|simulator/i.test(server) }),
    ...(isRehearsal && { outward: false }),
  });
}
