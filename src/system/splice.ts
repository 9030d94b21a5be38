/** Adds to and removes from a JSON text without touching a byte of the rest. */
import type { Node } from "jsonc-parser";
import { type JsonPath, layoutOf } from "./jsonc.js";
import { lazy } from "./lazy.js";

function nodeAt(text: string, path: JsonPath): Node {
  const jsonc = lazy.jsonc();
  const tree = jsonc.parseTree(text);
  const node = tree && jsonc.findNodeAtLocation(tree, path);
  if (!node) throw new Error(`there is nothing at ${path.join(".")}`);
  return node;
}

const endOf = (node: Node): number => node.offset + node.length;

function indentAt(text: string, offset: number): string {
  const start = Math.max(text.lastIndexOf("\n", offset), text.lastIndexOf("\r", offset)) + 1;
  return /^[ \t]*/.exec(text.slice(start, offset))?.[0] ?? "";
}

/** Appends an item to the list at `path`, or with a `key` a property to the object there. */
export function append(text: string, path: JsonPath, value: unknown, key?: string): string {
  const container = nodeAt(text, path);
  const last = container.children?.at(-1);
  const { indent, eol } = layoutOf(text);
  const label = key === undefined ? "" : `${JSON.stringify(key)}: `;
  const isOneLine = last !== undefined && !/[\r\n]/.test(text.slice(container.offset, last.offset));
  if (last && isOneLine)
    return `${text.slice(0, endOf(last))}, ${label}${JSON.stringify(value)}${text.slice(endOf(last))}`;
  const outer = indentAt(text, container.offset);
  const inner = last ? indentAt(text, last.offset) : outer + indent;
  const item = eol + inner + label + JSON.stringify(value, null, indent).replaceAll("\n", eol + inner);
  if (last) return `${text.slice(0, endOf(last))},${item}${text.slice(endOf(last))}`;
  return text.slice(0, container.offset + 1) + item + eol + outer + text.slice(endOf(container) - 1);
}

/** Removes the item or property at `path`, with the comma and space that `append` would have put before it. */
export function remove(text: string, path: JsonPath): string {
  const value = nodeAt(text, path);
  const node = value.parent?.type === "property" ? value.parent : value;
  const container = node.parent!;
  const siblings = container.children ?? [];
  const at = siblings.indexOf(node);
  const [previous, next] = [siblings[at - 1], siblings[at + 1]];
  const [from, to] = previous
    ? [endOf(previous), endOf(node)]
    : next
      ? [node.offset, next.offset]
      : [container.offset + 1, endOf(container) - 1];
  return text.slice(0, from) + text.slice(to);
}

export function replaceValue(text: string, path: JsonPath, value: unknown): string {
  const node = nodeAt(text, path);
  return text.slice(0, node.offset) + JSON.stringify(value) + text.slice(endOf(node));
}
