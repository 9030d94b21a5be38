/** Programs that run a command in a container or on another machine. */
import type { Call, Programs } from "../call.js";
import type { Command } from "../model.js";
import { inList } from "../options.js";
import { concat, literal, type Value } from "../values.js";
import { CONTAINER_OPTIONS, KUBECTL_OPTIONS } from "./infrastructure.js";

const RUN_OPTIONS =
  "-e --env --env-file -u --user -w --workdir -v --volume --mount -p --publish --name --network --net --entrypoint --platform -l --label -h --hostname -m --memory --cpus --restart --add-host --cap-add --cap-drop --device --gpus --index --pull --security-opt --shm-size --tmpfs --ulimit --volumes-from --link";

const runThere = (call: Call, where: NonNullable<Command["remote"]>, words: readonly Value[]): Value =>
  call.run(words, { scope: call.scope.elsewhere(where) });

function container(call: Call): Value | void {
  let words = call.options({ valued: CONTAINER_OPTIONS, stopAtOperand: true }).operands;
  if (inList("compose container", words[0]?.text ?? "")) {
    words = call.options({ valued: CONTAINER_OPTIONS, stopAtOperand: true }, words.slice(1)).operands;
  }
  if (!inList("exec run", words[0]?.text ?? "")) return;
  const options = call.options({ valued: RUN_OPTIONS, stopAtOperand: true }, words.slice(1));
  const command = options.operands.slice(options.words[1] === "--" ? 2 : 1);
  return runThere(call, "container", [...options.values("--entrypoint"), ...command]);
}

function ssh(call: Call): Value {
  const syntax = { valued: "-b -B -c -D -E -e -F -I -i -J -L -l -m -O -o -p -Q -R -S -W -w", stopAtOperand: true };
  const { operands } = call.options(syntax, call.options(syntax).operands.slice(1));
  const line = concat(operands, " ");
  call.flow("send", concat([call.stdin, line]));
  return call.runShell(operands.length > 0 ? line : call.stdin, { scope: call.scope.elsewhere("ssh") });
}

export const remotes: Programs = {
  "docker podman nerdctl docker-compose podman-compose": container,
  "kubectl oc"(call) {
    const { operands, words, dashes } = call.options({ valued: KUBECTL_OPTIONS });
    if (inList("exec run debug", words[0] ?? "")) return runThere(call, "container", operands.slice(dashes ?? 2));
  },
  ssh,
  sshpass: (call) => call.run(call.options({ valued: "-p -f -d", stopAtOperand: true }).operands),
  heroku(call) {
    const { operands, words } = call.options({ valued: "-a --app -r --remote -c --command" });
    if (words[0] === "run")
      return call.runShell(concat(operands.slice(1), " "), { scope: call.scope.elsewhere("container") });
    if (words[0] === "pg:psql") return runThere(call, "container", [literal("psql"), ...call.args.slice(1)]);
  },
  "sail ddev lando"(call) {
    const words = call.args.slice(call.args[0]?.text === "exec" ? 1 : 0);
    return runThere(call, "container", words);
  },
};
