/** Programs that download and upload. */
import { basename } from "../../system/paths.js";
import type { Call, Programs } from "../call.js";
import { request } from "../http.js";
import { isEnvFile } from "../secret-names.js";
import { concat, EMPTY, literal, textsOf, type Value, withText } from "../values.js";
import { runElsewhere } from "./remotes.js";

const CURL_DATA = "-d --data --data-binary --data-ascii --data-urlencode --json -F --form";
const CURL_LOGIN = "-H --header -u --user --oauth2-bearer -b --cookie";
const CURL_VALUED = `${CURL_DATA} ${CURL_LOGIN} --data-raw -T --upload-file -o --output -X --request -A --user-agent -e -m --max-time --connect-timeout -w --write-out -x --proxy -c -K --config -E --cert --key --cacert --retry --url -D -r --resolve --netrc-file`;

/** The file in `@file`, `name=@file;type=…` and `name=<file`. */
function attachment(call: Call, word: Value): Value {
  const file = /^(?:[\w.[\]-]*[=:]{0,2}@|[\w.[\]-]+=<(?![^>]*>))([^;]+)/.exec(word.text)?.[1];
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
  const body = [...options.values(CURL_DATA).map((word) => attachment(call, word)), ...options.values("--data-raw")]
    .map((data) => call.textOf(data))
    .join("&");
  const override = /method-override: *(\w+)/i.exec(login.text)?.[1];
  const method = override ?? options.value("-X --request")?.text ?? (body && !options.has("-G") ? "POST" : "GET");
  for (const url of [...options.words, ...textsOf(options.values("--url"))]) request(call, { method, url, body });
  const file = options.has("-O --remote-name") ? nameInUrl(options.operands) : options.value("-o --output");
  return deliver(call, file, local.map(literal));
}

function wget(call: Call): Value {
  const options = call.options({
    valued: "-O --output-document -o -P --post-file --body-file --post-data --body-data --header -T -t -U --method",
  });
  const files = options.values("--post-file --body-file").map((file) => call.read(file));
  call.flow("send", concat([...files, ...options.values("--post-data --body-data"), ...options.operands]));
  const body = options.value("--post-data --body-data")?.text;
  for (const url of options.words)
    request(call, { method: options.value("--method")?.text ?? (body ? "POST" : "GET"), url, body });
  return deliver(call, options.value("-O --output-document") ?? nameInUrl(options.operands));
}

function gh(call: Call): Value | void {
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
  if (words[0] !== "api") return words[0] === "codespace" ? runElsewhere(call) : undefined;
  const api = call.options({
    valued: "-X --method -f -F --field --raw-field -H --header -q --jq --input --hostname -t",
  });
  const fields = api.values("-f -F --field --raw-field");
  const body = [
    ...textsOf(fields).filter((field) => field.startsWith("query=")),
    api.has("--input") ? call.textOf(call.input(api.values("--input"))) : "",
  ].join("");
  const method = api.value("-X --method")?.text ?? (fields.length > 0 ? "POST" : "GET");
  request(call, {
    method,
    url: `${call.command.program === "gh" ? "github.com" : "gitlab.com"}/${api.words[1]}`,
    body,
  });
}

export const network: Programs = {
  curl,
  wget,
  "http https xh httpie"(call) {
    const options = call.options({ valued: "-a --auth -o --output" });
    call.flow("send", concat([call.stdin, ...options.operands.map((word) => attachment(call, word))]));
    const method =
      /^[A-Za-z]{3,7}$/.test(options.words[0] ?? "") && options.words.length > 1 ? options.words[0] : undefined;
    const [url = "", ...items] = options.words.slice(method ? 1 : 0);
    const body = items.filter((item) => /^\w+:?=/.test(item)).join("&") + call.textOf(call.stdin);
    request(call, { method: method ?? (body ? "POST" : "GET"), url, body });
    return deliver(call, options.value("-o --output"));
  },
  "nc ncat netcat socat telnet mail mailx sendmail"(call) {
    call.options();
    call.flow("send", call.stdin);
    return call.produce("download");
  },
  "dig nslookup host ping": (call) => call.flow("send", concat(call.args)),
  "gh glab": gh,
};
