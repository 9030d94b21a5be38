/** Programs that copy between machines, and those that delete whatever the source lacks. */

import { basename, join } from "../../system/paths.js";
import { Call, type Programs } from "../call.js";
import { isPrecious, isThrowaway } from "../elsewhere.js";
import { inList } from "../options.js";
import { locateAll } from "../targets.js";
import { concat, filesIn, literal, SOME_FILES, type Value } from "../values.js";
import { runElsewhere } from "./remotes.js";
import { asPath } from "../windows-paths.js";

const isRemote = ({ text }: Value): boolean => /^(?![A-Za-z]:[\\/](?!\/))[^/:]+:/.test(text);
const remotePath = ({ text }: Value): string => text.replace(/^[^:]*:/, "");

/** The names that a source gets in the destination folder. With a slash at its end, it stands for what is in it. */
function namesIn(call: Call, source: Value): string[] {
  if (source.glob === undefined && !/(?:^|\/)\.?$/.test(source.text))
    return [basename(source.text.replace(/^[^/]*:/, ""))];
  if (isRemote(source) || call.scope.remote) return [];
  const paths = source.glob
    ? locateAll(call.trace, call.scope.cwd, source)
        .slice(1)
        .map(({ named }) => named)
    : call.trace.world.files.list(call.locate(source).path);
  return paths.slice(0, 500).map(basename);
}

export function copyOverRemote(call: Call, destination: Value | undefined, source: Value | undefined): void {
  if (!destination || !source || !isRemote(destination)) return;
  const folder = remotePath(destination);
  const path = /(?:^|\/)$/.test(folder) ? folder + basename(source.text) : folder;
  // Dumps and backups are sent to new names.
  if (isPrecious(path) && !isThrowaway(path) && !/\.(?:dump|sql|gz)$|backups?\b|\d{4}-?\d\d|\uFFFD[^/]*$/.test(path))
    call.lose(`would write over ${destination.text}, of which nothing is saved`);
}

/** `scp`, `rsync` and the cloud tools' `cp`: the last word is the destination. */
function transfer(call: Call, operands: readonly Value[]): void {
  const [destination, sources] = [operands.at(-1), operands.slice(0, -1)];
  if (!destination || sources.length === 0) return;
  const data = concat(sources.flatMap((source) => (isRemote(source) ? [] : call.read(source))));
  for (const source of sources) copyOverRemote(call, destination, source);
  if (isRemote(destination)) call.flow("send", data);
  else if (call.kindOf(destination) !== "folder") call.write(destination, "replace", data);
  else
    for (const name of sources.flatMap((source) => namesIn(call, source)))
      call.write(literal(join(destination.text, name)), "replace", data);
}

export function mirror(call: Call, source: Value | undefined, destination: Value | undefined, filtered = false): void {
  if (!source || !destination || source === destination) return;
  if (isRemote(destination) || destination.text.startsWith("//")) {
    if (!/^\/(?:var\/)?tmp\/./.test(remotePath(destination)))
      call.lose(`would delete whatever ${destination.text} has and the source lacks, and nothing there is saved`);
    return;
  }
  const emptied =
    call.kindOf(source) !== "folder" || call.trace.world.files.list(call.locate(source).path).length === 0;
  call.remove(filesIn(destination, emptied && !filtered ? "**" : SOME_FILES), true);
}

function rsync(call: Call): void {
  const options = call.options({
    valued: "-e --rsh --exclude --include --exclude-from --files-from -f --filter --port",
  });
  call.command.inert ||= options.has("-n --list-only") || options.dryRun;
  transfer(call, options.operands);
  const [source, destination] = [options.operands[0], options.operands.at(-1)];
  if (!source || !destination || !options.given.some(({ name }) => /^--del(?!ay)/.test(name))) return;
  const isWhole = /(?:^|\/)\.?$/.test(source.text) || source === destination;
  mirror(
    call,
    source,
    isWhole ? destination : literal(join(destination.text, basename(source.text))),
    options.has("--exclude"),
  );
}

export const mirrors: Programs = {
  rsync,
  "scp pscp": (call) => transfer(call, call.options({ valued: "-i -P -o -F -J -c -l -S" }).operands),
  "gsutil rclone"(call) {
    const options = call.options({
      valued: "--config --exclude --include --filter --transfers --backup-dir --log-file -x",
    });
    const [verb, ...operands] = options.operands;
    call.command.inert ||= options.has("-n") || options.dryRun;
    if (/^(?:cp|mv|copy|move|b?i?r?sync)(?:to)?$/.test(verb?.text ?? "")) transfer(call, operands);
    if (
      (inList("sync bisync", verb?.text ?? "") && !options.has("--backup-dir")) ||
      (verb?.text === "rsync" && options.has("-d"))
    )
      mirror(call, operands[0], operands[1]);
  },
  aws(call) {
    const options = call.options({ valued: "--profile --region --endpoint-url --acl --exclude --include" });
    const [, verb, source, destination] = options.operands;
    call.command.inert ||= options.dryRun;
    if (/^s3 (?:cp|mv|sync) /.test(options.words.join(" "))) transfer(call, options.operands.slice(2));
    if (verb?.text === "sync" && options.has("--delete") && destination && !isRemote(destination))
      mirror(call, source, destination);
    return runElsewhere(call);
  },
  robocopy(call) {
    const switches = call.command.args
      .filter((arg) => /^\/\/?[a-z]+(?::.*)?$/i.test(arg))
      .map((arg) => arg.replace(/^\/+/, "").toLowerCase());
    const [source, destination] = call.args.map(asPath);
    if (!switches.includes("l") && (switches.includes("mir") || switches.includes("purge")))
      mirror(call, source, destination);
  },
  "lftp sftp ftp smbclient"(call) {
    const script = concat([...call.args, call.stdin], "\n").text;
    if (
      /\bmirror\b[^;\n]* (?:--delete|-[a-zA-Z]*e\b)|(?:^|[;\n] *)(?:rm -r|mrm |mdelete |deltree |rm [^;\n]*\*)/.test(
        script,
      ) &&
      !script.includes("--dry-run")
    )
      call.lose("would delete files on another machine, where nothing is saved");
  },
};
