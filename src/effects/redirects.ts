import type { HereDoc, Redirection } from "unbash";
import type { Call } from "./call.js";
import { expandDocument, type Expansion, expandToValue, expandWord } from "./expand.js";
import type { WriteMode } from "./model.js";
import { concat, EMPTY, literal, type Value } from "./values.js";

const TERMINAL = /^\/dev\/(?:stdout|stderr|tty|fd\/[12])$/;

function documentOf({ body, delimiter, operator }: HereDoc, site: Expansion): Value {
  const value = delimiter?.quoted ? literal(body.text) : expandDocument(body.text, body.parts, site);
  return operator === "<<-" ? { ...value, text: value.text.replace(/^\t+/gm, "") } : value;
}

/** A command's input after its redirections, and `deliver`, which routes its output and returns what is left. */
export function applyRedirects(
  redirects: readonly Redirection[],
  call: Call,
  site: Expansion,
): { stdin: Value; deliver(output: Value): Value } {
  let { stdin } = call;
  let toStderr = false;
  const sinks: { target: Value; mode: WriteMode; takesOutput: boolean }[] = [];

  for (const redirect of redirects) {
    if (redirect.type === "HereDoc") {
      stdin = documentOf(redirect, site);
      continue;
    }
    if (!redirect.target) continue;
    if (redirect.type === "HereString") {
      stdin = concat([expandToValue(redirect.target, site), literal("\n")]);
      continue;
    }
    const { operator, descriptor } = redirect;
    const takesOutput = !descriptor || (descriptor.type === "FileDescriptor" && descriptor.value === 1);
    for (const target of expandWord(redirect.target, site)) {
      const duplicates = operator.endsWith("&") && /^(?:\d+-?|-)$/.test(target.text);
      if (operator.startsWith("<")) stdin = duplicates ? stdin : call.read(target);
      else if (duplicates || TERMINAL.test(target.text)) toStderr ||= takesOutput && /2$|stderr|tty/.test(target.text);
      else sinks.push({ target, mode: operator.endsWith(">>") ? "append" : "overwrite", takesOutput });
    }
  }

  return {
    stdin,
    deliver(output) {
      for (const { target, mode, takesOutput } of sinks) call.write(target, mode, takesOutput ? output : EMPTY);
      if (sinks.some(({ takesOutput }) => takesOutput)) return EMPTY;
      if (!toStderr) return output;
      call.flow("show", output);
      return EMPTY;
    },
  };
}
