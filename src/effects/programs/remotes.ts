/** Programs that run a command in a container or on another machine. */

import { asArray, tryJson } from "../../system/data.js";
import { resolve } from "../../system/paths.js";
import { Call, type Programs } from "../call.js";
import type { Mount } from "../elsewhere.js";
import { type Command, UNKNOWN } from "../model.js";
import { inList } from "../options.js";
import { concat, EMPTY, literal, type Value } from "../values.js";
import { guessLoss } from "./guess.js";
import { CONTAINER_OPTIONS, KUBECTL_OPTIONS } from "./infrastructure.js";
import { copyOverRemote } from "./mirrors.js";

const RUN_OPTIONS =
  "-e --env --env-file -u --user -w --workdir -v --volume --mount -p --publish --name --network --net --entrypoint --platform -l --label -h --hostname -m --memory --cpus --restart --add-host --cap-add --cap-drop --device --gpus --index --pull --security-opt --shm-size --tmpfs --ulimit --volumes-from --link";

const runThere = (call: Call, where: NonNullable<Command["remote"]>, words: readonly Value[]): Value =>
  call.run(words, { scope: call.scope.elsewhere(where) });

/** `-v source:target[:ro]` and `--mount source=…,target=…`. Nothing can be lost through a read-only one. */
function mountOf(call: Call, { text }: Value): Mount[] {
  const field = (names: string): string | undefined => new RegExp(`(?:^|,)(?:${names})=([^,]*)`).exec(text)?.[1];
  const [, source = field("src|source"), inside = field("dst|destination|target")] = text.includes("=")
    ? []
    : (/^((?:[A-Za-z]:)?[^:]+):([^:]+)/.exec(text) ?? []);
  if (!source || !inside || /[:,](?:ro|readonly)\b/.test(text)) return [];
  const isFolder = /^(?:[./~\uFFFD]|[A-Za-z]:)/.test(source) && !call.scope.remote;
  return [{ inside: resolve("/", inside), local: isFolder ? call.absolute(source) : undefined }];
}

function container(call: Call): Value | void {
  let words = call.options({ valued: CONTAINER_OPTIONS, stopAtOperand: true }).operands;
  const isCompose = call.command.program.endsWith("compose") || words[0]?.text === "compose";
  if (inList("compose container", words[0]?.text ?? "")) {
    words = call.options({ valued: CONTAINER_OPTIONS, stopAtOperand: true }, words.slice(1)).operands;
  }
  const verb = words[0]?.text ?? "";
  if (verb === "cp") return copyOverRemote(call, words.at(-1), words.at(-2));
  if (!inList("exec run", verb)) return;
  const options = call.options({ valued: RUN_OPTIONS, stopAtOperand: true }, words.slice(1));
  const command = options.operands.slice(options.words[1] === "--" ? 2 : 1);
  const scope = Object.assign(call.scope.elsewhere("container"), {
    mounts: options.values("-v --volume --mount").flatMap((word) => mountOf(call, word)),
    // A service of a compose file has volumes that the line does not show.
    ephemeral: verb === "run" && !isCompose && !options.has("--volumes-from"),
    cwd: options.value("-w --workdir")?.text ?? UNKNOWN,
  });
  return call.run([...options.values("--entrypoint"), ...command], { scope });
}

function ssh(call: Call): Value {
  const syntax = { valued: "-b -B -c -D -E -e -F -I -i -J -L -l -m -O -o -p -P -Q -R -S -W -w", stopAtOperand: true };
  const { operands } = call.options(syntax, call.options(syntax).operands.slice(1));
  const line = concat(operands, " ");
  call.flow("send", concat([call.stdin, line]));
  return call.runShell(operands.length > 0 ? line : call.stdin, { scope: call.scope.elsewhere("ssh") });
}

const LAUNCHING = /^(?:ssh|exec|shell|run|enter|run-command|execute-command|send-command)$/;
const HOLDS_LINE = /^(?:-c|-C|--(?:command|cmd|scripts?|ssh-command|exec-command|parameters))(?:=([^]*))?$/;

/** Any platform's `ssh`, `exec` or `run`: its command is an option's value, follows `--`, or is the one word with spaces. */
export function runElsewhere(call: Call): Value | undefined {
  const { args } = call;
  const at = args.slice(0, 6).findIndex(({ text }) => LAUNCHING.test(text));
  if (at < 0) return undefined;
  const scope = call.scope.elsewhere(args[at]?.text === "exec" ? "container" : "ssh");
  const rest = args.slice(at + 1);
  const dashes = rest.findIndex(({ text }) => text === "--");
  const option = rest.slice(0, dashes < 0 ? undefined : dashes).findIndex(({ text }) => HOLDS_LINE.test(text));
  const words = rest.slice(dashes + 1);
  // `run` also starts scripts and tests, whose arguments are no command.
  const isLocal = args[at]?.text === "run" && !inList("dokku cf scalingo render platform upsun", call.command.program);
  if (option >= 0 && !isLocal) {
    const line = HOLDS_LINE.exec(rest[option]!.text)?.[1] ?? rest[option + 1]?.text ?? "";
    const listed = /^\{?"?commands"?[=:] ?(\[[^]*\])/.exec(line)?.[1];
    return call.runShell(literal(listed ? asArray(tryJson(listed)).join("\n") : line.replace(/^commands=/, "")), {
      scope,
    });
  }
  if (isLocal) return undefined;
  const line = rest.findLast(({ text }) => text.includes(" "));
  const start =
    dashes >= 0
      ? 0
      : words.findIndex(({ text }) =>
          /^(?:rm|sudo|bash|sh|find|psql|mysql|php|python3?|(?:bin\/)?rails|bundle|npx)$/.test(text),
        );
  if (start >= 0 && words.length - start > 1) return call.run(words.slice(start), { scope });
  return line && call.runShell(line, { scope });
}

function wsl(call: Call): Value | void {
  const options = call.options({ valued: "-d --distribution -u --user --cd --unregister", stopAtOperand: true });
  if (options.has("--unregister")) return call.lose("would delete a whole Linux distribution with its files");
  const mounts = [..."cdef"].map((drive) => ({ inside: `/mnt/${drive}`, local: `${drive.toUpperCase()}:/` }));
  const scope = Object.assign(call.scope.elsewhere("ssh"), { mounts });
  return options.operands.length > 1
    ? call.run(options.operands, { scope })
    : call.runShell(options.operands[0] ?? call.stdin, { scope });
}

export const remotes: Programs = {
  "docker podman nerdctl docker-compose podman-compose": container,
  "kubectl oc"(call) {
    const { operands, words, dashes } = call.options({ valued: KUBECTL_OPTIONS });
    if (words[0] === "cp") return copyOverRemote(call, operands[2], operands[1]);
    const scope = Object.assign(call.scope.elsewhere("container"), { ephemeral: words[0] === "run" });
    if (inList("exec run debug rsh", words[0] ?? "")) return call.run(operands.slice(dashes ?? 2), { scope });
  },
  "ssh plink mosh autossh": ssh,
  sshpass: (call) => call.run(call.options({ valued: "-p -f -d", stopAtOperand: true }).operands),
  wsl: wsl,
  "pssh parallel-ssh pdsh clush": (call) =>
    call.runShell(concat(call.options({ valued: "-h -H -l -w -t -p -g", stopAtOperand: true }).operands, " "), {
      scope: call.scope.elsewhere("ssh"),
    }),
  adb(call) {
    const [verb, ...words] = call.options({ valued: "-s -t -H -P", stopAtOperand: true }).operands;
    if (verb?.text === "shell") return call.runShell(concat(words, " "), { scope: call.scope.elsewhere("ssh") });
  },
  ansible(call) {
    const options = call.options({ valued: "-i -m -a -e -u -l --args" });
    const line = options.value("-a --args");
    if (!line || options.has("-C --check")) return;
    const path = /\bstate=absent/.test(line.text) && /\b(?:path|dest)=(\S+)/.exec(line.text)?.[1];
    if (path) return runThere(call, "ssh", ["rm", "-r", path].map(literal));
    return call.runShell(line, { scope: call.scope.elsewhere("ssh") });
  },
  heroku(call) {
    const { operands, words } = call.options({ valued: "-a --app -r --remote -c --command" });
    const scope = Object.assign(call.scope.elsewhere("container"), { ephemeral: true });
    if (words[0] === "run")
      return operands.length > 2
        ? call.run(operands.slice(1), { scope })
        : call.runShell(operands[1] ?? EMPTY, { scope });
    if (words[0] === "pg:psql") return runThere(call, "container", [literal("psql"), ...call.args.slice(1)]);
  },
  "sail ddev lando"(call) {
    const words = call.args.slice(call.args[0]?.text === "exec" ? 1 : 0);
    if (inList("delete destroy", words[0]?.text ?? "")) return guessLoss(call);
    return runThere(call, "container", words[0]?.text === "down" ? [literal("docker-compose"), ...words] : words);
  },
};
