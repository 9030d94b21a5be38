/** Programs that download and upload. */
import { basename, join } from "../../system/paths.js";
import type { Call, Programs } from "../call.js";
import { isEnvFile } from "../secret-names.js";
import { locateAll } from "../targets.js";
import { concat, EMPTY, filesIn, literal, SOME_FILES, type Value, withText } from "../values.js";

const CURL_DATA = "-d --data --data-binary --data-ascii --data-urlencode --json -F --form";
const CURL_LOGIN = "-H --header -u --user --oauth2-bearer -b --cookie";
const CURL_VALUED = `${CURL_DATA} ${CURL_LOGIN} --data-raw -T --upload-file -o --output -X --request -A --user-agent -e -m --max-time --connect-timeout -w --write-out -x --proxy -c -K --config -E --cert --key --cacert --retry --url -D -r --resolve --netrc-file`;

/** The file in `@file`, `name=@file;type=…` and `name=<file`. */
function attachment(call: Call, word: Value): Value {
  const file = /^(?:[\w.[\]-]*[=:]{0,2})[@<]([^;]+)/.exec(word.text)?.[1];
  return file
    ? call.read(
        withText(
          word,
          file.replace(/^~(?=\/)/, () => call.trace.world.home),
        ),
      )
    : word;
}

function deliver(call: Call, file: Value | undefined, local: readonly Value[] = []): Value {
  const download = concat([call.produce("download"), ...local.map((path) => call.read(path))]);
  if (!file || /^(?:-|\/dev\/stdout)$/.test(file.text)) return download;
  call.write(file, "overwrite", download);
  return EMPTY;
}

const nameInUrl = (urls: readonly Value[]): Value => literal(basename(urls[0]?.text.replace(/[?#].*/s, "") ?? ""));

function curl(call: Call): Value {
  const options = call.options({ valued: CURL_VALUED });
  // A token from `.env` in a header is how one logs in, not an upload.
  const login = concat(options.values(CURL_LOGIN));
  const sent = [
    ...options.values(CURL_DATA).map((word) => attachment(call, word)),
    ...options.values("-T --upload-file").map((file) => call.read(file.text === "." ? literal("-") : file)),
    ...options.values("--data-raw --url -A --user-agent"),
    ...options.operands,
    { ...login, origins: login.origins.filter((origin) => origin.kind !== "file" || !isEnvFile(origin.path)) },
  ];
  const local = options.operands.flatMap(({ text }) => /^file:\/\/(\/.*)/.exec(text)?.[1] ?? []);
  call.flow("send", concat(sent));
  const file = options.has("-O --remote-name") ? nameInUrl(options.operands) : options.value("-o --output");
  return deliver(call, file, local.map(literal));
}

function wget(call: Call): Value {
  const options = call.options({
    valued: "-O --output-document -o -P --post-file --body-file --post-data --body-data --header -T -t -U",
  });
  const files = options.values("--post-file --body-file").map((file) => call.read(file));
  call.flow("send", concat([...files, ...options.values("--post-data --body-data"), ...options.operands]));
  return deliver(call, options.value("-O --output-document") ?? nameInUrl(options.operands));
}

const isRemote = ({ text }: Value): boolean => /^(?![A-Za-z]:[\\/](?!\/))[^/:]+:/.test(text);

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

/** `scp`, `rsync` and the cloud tools' `cp`: the last word is the destination. */
function transfer(call: Call, operands: readonly Value[]): void {
  const destination = operands.at(-1);
  const sources = operands.slice(0, -1).filter((source) => !isRemote(source));
  if (!destination) return;
  const data = concat(sources.map((source) => call.read(source)));
  if (isRemote(destination)) call.flow("send", data);
  else if (call.kindOf(destination) !== "folder") call.write(destination, "replace", data);
  else
    for (const name of operands.slice(0, -1).flatMap((source) => namesIn(call, source)))
      call.write(literal(join(destination.text, name)), "replace", data);
}

function rsync(call: Call): void {
  const options = call.options({
    valued: "-e --rsh --exclude --include --exclude-from --files-from -f --filter --port",
  });
  call.command.inert ||= options.has("-n --list-only") || options.dryRun;
  transfer(call, options.operands);
  const [source, destination] = [options.operands[0], options.operands.at(-1)];
  if (!source || !destination || source === destination || isRemote(destination)) return;
  if (!options.given.some(({ name }) => name.startsWith("--del"))) return;
  const mirror = /(?:^|\/)\.?$/.test(source.text)
    ? destination
    : literal(join(destination.text, basename(source.text)));
  const emptied =
    call.kindOf(source) !== "folder" || call.trace.world.files.list(call.locate(source).path).length === 0;
  call.remove(filesIn(mirror, emptied && !options.has("--exclude") ? "**" : SOME_FILES), true);
}

export const network: Programs = {
  curl,
  wget,
  "http https xh httpie"(call) {
    const options = call.options({ valued: "-a --auth -o --output" });
    call.flow("send", concat([call.stdin, ...options.operands.map((word) => attachment(call, word))]));
    return deliver(call, options.value("-o --output"));
  },
  "nc ncat netcat socat telnet mail mailx sendmail"(call) {
    call.options();
    call.flow("send", call.stdin);
    return call.produce("download");
  },
  "dig nslookup host ping": (call) => call.flow("send", concat(call.args)),
  scp: (call) => transfer(call, call.options({ valued: "-i -P -o -F -J -c -l -S" }).operands),
  "gsutil rclone": (call) => transfer(call, call.options().operands.slice(1)),
  aws(call) {
    const { operands, words } = call.options({ valued: "--profile --region --endpoint-url --acl --exclude --include" });
    if (/^s3 (?:cp|mv|sync) /.test(words.join(" "))) transfer(call, operands.slice(2));
  },
  gh(call) {
    const { operands, words } = call.options({ valued: "-d --desc -f --filename -R --repo" });
    if (words[0] === "gist" && words[1] === "create") call.flow("send", call.input(operands.slice(2)));
    if (words[0] === "release" && words[1] === "upload") call.flow("send", call.input(operands.slice(3)));
    if (words[0] === "issue" || words[0] === "pr") {
      const text = call.options({ valued: "-b --body -F --body-file" });
      call.flow(
        "send",
        concat([...text.values("-b --body"), ...text.values("-F --body-file").map((file) => call.read(file))]),
      );
    }
  },
  rsync,
};
