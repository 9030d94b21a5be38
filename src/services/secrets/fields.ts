/** The texts in structured data, each with the label that its place gives it. */
import { asArray, asRecord, asString, isRecord, type Json } from "../../system/data.js";
import { LABEL_STEM } from "./labels.js";

/** The data of a Kubernetes Secret, whose keys may be called anything. */
const SECRET_DATA = "a Secret's data";

const isBinary = (key: string, parent: Record<string, unknown>): boolean =>
  key === "base64" ||
  key === "blob" ||
  (key === "data" && /^(?:image|audio|base64)$/.test(String(parent.type))) ||
  (key === "stdout" && parent.isImage === true);

/** A field's label is its name. One called `value` goes by what its record says that it is. */
function labelOfField(key: string, record: Json, outer: string): string {
  if (record.kind === "Secret" && /^(?:data|stringData)$/.test(key)) return SECRET_DATA;
  if (outer === SECRET_DATA) return "password";
  if (!/^value$/i.test(key)) return key;
  if ("httpOnly" in record) return "session_cookie";
  if (record.sensitive === true || record.Type === "SecureString") return "secret";
  return [record.name, record.Name, record.key, record.Key].map(asString).find(Boolean) ?? outer;
}

/** An item goes by its list's label, unless it follows a flag or is the second of a pair. */
function labelOfItem(items: readonly unknown[], index: number, outer: string): string {
  const previous = asString(items[index - 1]) ?? "";
  const isLabel = /^[\w.-]{1,80}$/.test(previous) && (previous.startsWith("--") || items.length === 2);
  return isLabel && !LABEL_STEM.test(outer) ? previous : outer;
}

type Change = (text: string, label: string) => string;

function mapItems(items: unknown[], change: (item: unknown, index: number) => unknown): unknown[] {
  const changed = items.map(change);
  return changed.some((item, index) => item !== items[index]) ? changed : items;
}

/** Databases answer with the names of the columns beside rows that are lists. */
const columnsOf = ({ columns, fields }: Json): string[] =>
  asArray(columns ?? fields).map((column) => asString(column) ?? asString(asRecord(column).name) ?? "");

const mapRow = (row: unknown, columns: readonly string[], change: Change): unknown =>
  Array.isArray(row) ? mapItems(row, (cell, index) => mapFields(cell, change, columns[index])) : mapFields(row, change);

/** As `mapTexts`, and `change` is also told each text's label. */
export function mapFields(value: unknown, change: Change, label = ""): unknown {
  if (typeof value === "string") return change(value, label);
  if (Array.isArray(value))
    return mapItems(value, (item, index) => mapFields(item, change, labelOfItem(value, index, label)));
  if (!isRecord(value)) return value;
  const changed = (key: string, item: unknown): unknown => {
    if (isBinary(key, value)) return item;
    const columns = /^(?:rows|values|data)$/.test(key) ? columnsOf(value) : [];
    if (columns.length > 0 && Array.isArray(item)) return mapItems(item, (row) => mapRow(row, columns, change));
    return mapFields(item, change, labelOfField(key, value, label));
  };
  const entries = Object.entries(value).map(([key, item]) => [key, changed(key, item)] as const);
  return entries.some(([key, item]) => item !== value[key]) ? Object.fromEntries(entries) : value;
}

/** The same shape with each text changed. Parts that do not change are returned as they are, and binary data is skipped. */
export const mapTexts = (value: unknown, change: (text: string) => string): unknown =>
  mapFields(value, (text) => change(text));
