/** All the data of a Kubernetes Secret, whatever its keys are called. */
import type { Match } from "./match.js";
import { isSample } from "./samples.js";

/** In a diff, the sign at the start of a line is no part of the manifest. */
const withoutSigns = (text: string): string => (/^@@ -\d/m.test(text) ? text.replace(/^[+-]/gm, " ") : text);

export function findInKubernetesSecrets(given: string): Match[] {
  if (!given.includes("Secret") || !/kind"?: ?"?Secret\b/.test(given)) return [];
  const text = withoutSigns(given);
  const found: Match[] = [];
  let offset = 0;
  for (const document of text.split(/^(?=---|[ -]{0,20}"?apiVersion"?:)/m)) {
    const add = (at: number, value: string): void => {
      if (!isSample(value) && !value.startsWith("ENC["))
        found.push({ start: offset + at, end: offset + at + value.length, kind: "secret" });
    };
    const isSecret = /^[ -]{0,20}"?kind"?: "?Secret"?,?\r?$|^\{.*"kind": ?"Secret"/m.test(document);
    for (const block of isSecret ? document.matchAll(/"(?:data|stringData)\\?": ?\{[^{}]*/g) : [])
      for (const pair of block[0].matchAll(/(?<=": ?\\?")[^"\\]+/g)) add(block.index + pair.index, pair[0]);
    let indent: number | undefined;
    for (const { 0: line, index } of isSecret ? document.matchAll(/.+/g) : []) {
      const depth = line.search(/[^ -]|$/);
      const value =
        indent !== undefined && depth > indent ? /^( *(?:[\w.-]+:(?: +["']?|$))?)(.*?)["']?$/.exec(line) : undefined;
      if (value?.[2] && !/^[|>][+-]?$|^#/.test(value[2])) add(index + value[1]!.length, value[2]);
      if (!value) indent = /^[ -]*(?:data|stringData):$/.test(line) ? depth : undefined;
    }
    offset += document.length;
  }
  return found;
}
