/** The local files that an MCP tool evidently uploads or downloads, told by the words in its name and in its fields'. */
import { isRecord, type Json, unique } from "../system/data.js";
import type { Call } from "./call.js";
import { hasAny } from "./options.js";
import { isSecretFile } from "./secret-names.js";
import { secretFinder } from "./secret-search.js";
import { toolPath } from "./tool-paths.js";
import { upload } from "./transfer-tools.js";
import { wordsIn } from "./verbs.js";

const DEEPEST = 4;
const STORING = "upload attach attachment asset put push";
const SENDING = "send post share publish submit";
const LOCAL_FIELD = /^local(?:_?(?:file|path|dir|directory|folder|name)s?)+$/;
const ATTACHMENT_FIELD = /(?:^|_)attach(?:ments?)?(?:_(?:file|path)s?)*$/;
const PATH_FIELD =
  /(?:^|_)(?:(?:file)?paths?|file_?names?|files?|dir|directory|folder|source|src|images?|media|documents?)$/;
const NAME_FIELD = /(?:^|_)file_?names?$/;
const FAR_FIELD = /(?:^|_)(?:remote|dest|destination|dst|target|to|parent|output|key|object|blob|drive|repo)(?:_|$)/;
const INLINE_FIELD = /^(?:file_)?(?:contents?|data|base64|content_base64|bytes)$/;

interface Field {
  /** In snake case, after the names of the fields that it lies in. */
  name: string;
  text: string;
  /** Its record also holds a file's content, so a path beside that says where it goes. */
  isBesideContent: boolean;
}

const snakeCase = (name: string): string => wordsIn(name).join("_");

function fieldsIn(record: Json, outer = "", depth = 0): Field[] {
  const isBesideContent = Object.keys(record).some((key) => INLINE_FIELD.test(snakeCase(key)) && record[key]);
  return Object.entries(record).flatMap(([key, value]) => {
    const own = snakeCase(key);
    const name = LOCAL_FIELD.test(own) ? own : [outer, own].filter(Boolean).join("_");
    return [value].flat().flatMap((item): Field[] => {
      if (isRecord(item)) return depth < DEEPEST ? fieldsIn(item, name, depth + 1) : [];
      const isPath = typeof item === "string" && item.length < 4096 && !/^$|\n|^(?!file:)[a-z][\w+.-]+:/i.test(item);
      return isPath ? [{ name, text: item, isBesideContent }] : [];
    });
  });
}

/** The fields that say most plainly where the data comes from. Any others name the copy. */
function sourcesAmong(fields: readonly Field[]): Field[] {
  const local = fields.filter(({ name }) => LOCAL_FIELD.test(name));
  if (local.length > 0) return local;
  const near = fields.filter(({ name }) => PATH_FIELD.test(name) && !FAR_FIELD.test(name));
  const specific = near.filter(({ name }) => !NAME_FIELD.test(name));
  return specific.length > 0 ? specific : near;
}

/** Whether a tool of this name sends the file in a field. The looser its verb, the plainer the field must be. */
function sends(words: readonly string[], { name, isBesideContent }: Field): boolean {
  if (LOCAL_FIELD.test(name)) return hasAny(words, `${SENDING} ${STORING} write create add update import sync`);
  if (hasAny(words, STORING)) return !isBesideContent;
  // A review's `path` is what it speaks of.
  return hasAny(words, SENDING) && !hasAny(words, "comment comments review");
}

/** A path may as well be a route, or a place in the service. */
function isOnThisDisk(call: Call, { text }: Field): boolean {
  const path = toolPath(call, text);
  return call.kindOf(path) !== undefined || isSecretFile(call.absolute(path.text), call.trace.world.home);
}

/** A folder goes with all that is in it. */
function withSecretsIn(call: Call, text: string): string[] {
  const path = toolPath(call, text);
  if (call.kindOf(path) !== "folder") return [text];
  return [text, ...secretFinder(call.trace.world)(call.locate(path).path, "**")];
}

function download(call: Call, fields: readonly Field[]): void {
  for (const { text } of fields.filter(({ name }) => LOCAL_FIELD.test(name))) {
    const path = toolPath(call, text);
    if (call.kindOf(path) !== "folder") call.write(path, "overwrite", call.produce("download"));
  }
}

export function applyMcpTransfer(call: Call, words: readonly string[], input: Json): void {
  const isUpload = hasAny(words, "upload attach send");
  if (!isUpload && hasAny(words, "download export")) return download(call, fieldsIn(input));
  if (!isUpload && hasAny(words, "get list search read delete remove")) return;
  const fields = fieldsIn(input);
  const attached = fields.filter(({ name }) => ATTACHMENT_FIELD.test(name));
  const sent = [...attached, ...sourcesAmong(fields).filter((field) => sends(words, field))];
  const paths = unique(sent.filter((field) => isOnThisDisk(call, field)).map(({ text }) => text));
  upload(call, words.includes("upload") ? paths.flatMap((path) => withSecretsIn(call, path)) : paths);
}
