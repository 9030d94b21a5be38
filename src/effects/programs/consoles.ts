/** Frameworks' consoles, which run a line of code, or what is piped in, against the application's database. */

import type { Program, Programs } from "../call.js";
import type { Language } from "../code/calls.js";
import { inList } from "../options.js";
import { literal } from "../values.js";
import { runCode } from "./interpreters.js";

const console_ =
  (language: Language, verbs: string, inline = ""): Program =>
  (call) => {
    const options = call.options({ valued: `-e --environment --settings ${inline}` });
    const at = options.words.findIndex((word) => inList(`${verbs} db dbshell dbconsole`, word));
    const verb = options.words[at];
    if (verb === undefined || at > 1) return;
    if (!inList(verbs, verb)) return call.run([literal("psql")]);
    const code = options.value(inline) ?? options.operands[at + 1];
    const isFile = code !== undefined && /^(?:-|\S+\.(?:rb|php|py|exs))$/.test(code.text);
    return runCode(call, language, isFile ? call.script(code) : (code ?? call.stdin));
  };

export const consoles: Programs = {
  "rails gitlab-rails": console_("ruby", "runner r console c"),
  "gitlab-psql": (call) => call.run([literal("psql"), ...call.args]),
  "manage.py django-admin flask": console_("python", "shell shell_plus", "-c --command"),
  artisan: console_("php", "tinker", "--execute"),
  wp: (call) =>
    call.command.args.join(" ").includes("db query")
      ? call.run([literal("sqlite3"), literal("/db"), call.args.at(-1)!])
      : console_("php", "eval")(call),
  mix: console_("ruby", "run eval", "-e"),
  "irb pry": (call) => runCode(call, "ruby", call.stdin),
};
