/** Programs that print their input, changed or not. */
import type { Call, Program, Programs } from "../call.js";
import { applyCode } from "../code/calls.js";
import type { Options } from "../options.js";
import { concat, EMPTY, foreignOrigins, unknown, type Value } from "../values.js";

/** Some of a listing: what stood for all files in a folder now stands for some of them. */
export function narrowed(data: Value): Value {
  const some = (text: string): string => text.replace(/(^|\/)\*\*$/, "$1**/?*").replace(/(^|\/)\*$/, "$1?*");
  const items = data.items?.map((item) =>
    item.glob === undefined ? item : { ...item, text: some(item.text), glob: some(item.glob) },
  );
  return { ...unknown(data.origins), items };
}

/** Data with the values taken out, as when only the names of variables are printed. */
const namesOnly = (data: Value): Value => unknown(foreignOrigins(data));

/** Reshaped data: process ids stay ids, and paths are no longer known. */
const reshaped = (data: Value): Value => ({
  ...unknown(data.origins),
  items: data.items?.[0]?.processes ? data.items : undefined,
});

const filter =
  (valued = "", result: (data: Value, options: Options, call: Call) => Value = reshaped): Program =>
  (call) => {
    const options = call.options({ valued });
    return result(call.input(options.operands), options, call);
  };

const decoder = (flags: string, valued: string): Program =>
  filter(valued, (data, options, call) =>
    options.has(flags) ? call.produce("decoded", data.origins) : unknown(data.origins),
  );

/** A substitution that blanks all after the equals sign, with nothing that puts the value back. */
const HIDES_VALUES = /(?:^|;)\s*s(.)(?:\^?\\?\(.{0,30}\\?\))?=?\.(?:\*|\\?\+)\$?\1(?:(?!\1)[^&])*\1/;

function sed(call: Call): Value {
  // On macOS, `-i` takes its suffix as a word of its own.
  const args = call.args.filter(({ text }, at) => text !== "" || call.args[at - 1]?.text !== "-i");
  const options = call.options({ valued: "-e --expression -f --file", attached: "-i" }, args);
  const inline = !options.has("-e --expression -f --file");
  const script = concat(inline ? options.operands.slice(0, 1) : options.values("-e --expression"), ";").text.slice(
    0,
    500,
  );
  const files = options.operands.slice(inline ? 1 : 0);
  if (options.has("-i --in-place")) {
    for (const file of files) call.write(file, "edit");
    return EMPTY;
  }
  const data = call.input(files);
  return script.includes("=") && HIDES_VALUES.test(script) ? namesOnly(data) : reshaped(data);
}

function awk(call: Call): Value {
  const options = call.options({ valued: "-F -v -f -i" });
  const inline = !options.has("-f");
  const program = inline ? (options.words[0] ?? "") : "";
  const files = options.operands.slice(inline ? 1 : 0).filter(({ text }) => !/^\w+=/.test(text));
  // Its calls of `system` read like Perl's.
  if (program.includes("system")) call.flow("show", applyCode(call, "perl", program));
  if (options.value("-i")?.text === "inplace") return (files.forEach((file) => call.write(file, "edit")), EMPTY);
  const data = call.input(files);
  const firstField =
    options.value("-F")?.text === "=" &&
    /print\S? \$1/.test(program) &&
    !/\$[02-9N]/.test(program.replace(/length\(\$2\)/g, ""));
  return firstField ? namesOnly(data) : reshaped(data);
}

function jq(call: Call): Value {
  // These options take two words.
  const args = call.args.filter(
    (_, at) => ![1, 2].some((back) => /^--(?:arg|argjson|slurpfile|rawfile)$/.test(call.args[at - back]?.text ?? "")),
  );
  const options = call.options({ valued: "--indent -L -o -p" }, args);
  const [query = EMPTY, ...files] = options.operands.slice(/^(?:e|eval)$/.test(options.words[0] ?? "") ? 1 : 0);
  if (options.has("-i --inplace")) return (files.forEach((file) => call.write(file, "edit")), EMPTY);
  if (/^(?:env|\$ENV)$/.test(query.text)) return call.produce("environment");
  const data = call.input(files);
  return /(?:^|\| ?)(?:keys|keys_unsorted|length|type)(?:\[\])?$/.test(query.text)
    ? namesOnly(data)
    : unknown(data.origins);
}

function openssl(call: Call): Value {
  const options = call.options({ valued: "-in -out -k -pass", singleDash: true });
  const data = call.input(options.values("-in"));
  const passesData =
    /^(?:enc|base64|rsa|ec|pkey|pkcs8|aes.*)$/.test(options.words[0] ?? "") && !options.has("-pubout -noout");
  const output = options.has("-d")
    ? call.produce("decoded", data.origins)
    : passesData
      ? unknown(data.origins)
      : unknown();
  const file = options.value("-out");
  if (file) call.write(file, "overwrite", output);
  return file ? EMPTY : output;
}

export const filters: Programs = {
  "cat bat batcat less more": filter("-l --language -r --line-range", (data) => data),
  "head tail": filter("-n --lines -c --bytes", narrowed),
  "sort uniq tac shuf": filter("-k -t -o --output", (data, options, call) => {
    const sorted = { ...unknown(data.origins), items: data.items };
    const file = options.value("-o --output");
    if (file) call.write(file, "overwrite", sorted);
    return file ? EMPTY : sorted;
  }),
  "nl rev fold fmt column paste expand pr strings od hexdump iconv dos2unix envsubst diff sdiff comm join view vim vi nano":
    filter("-w -s -d -t -f -n -U"),
  "gzip gunzip zcat bzip2 xz zstd": filter("", (data, options, call) =>
    options.operands.length === 0 || options.has("-c --stdout") || call.command.program === "zcat"
      ? unknown(data.origins)
      : EMPTY,
  ),
  tr: ({ stdin }) => ({ ...unknown(stdin.origins), items: stdin.items }),
  cut: filter("-d --delimiter -f --fields -c -b", (data, options) =>
    options.value("-d --delimiter")?.text === "=" && options.value("-f --fields")?.text === "1"
      ? namesOnly(data)
      : reshaped(data),
  ),
  "wc md5 md5sum shasum sha1sum sha256sum sha512sum cksum file stat du cmp tree": filter("-a -c -f -L -I -d", () =>
    unknown(),
  ),
  "base64 base32 basenc": decoder("-d -D --decode", "-w --wrap"),
  xxd: decoder("-r", "-l -s -c -g"),
  "sed gsed": sed,
  "awk gawk mawk": awk,
  "jq yq": jq,
  openssl,
};
