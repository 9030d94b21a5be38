import fc from "fast-check";
import { expect, test } from "vitest";
import { stoppedBy } from "../fixtures/verdict-table.js";
import { quoteWord } from "../src/index.js";

const SEED = { seed: 20_261_221, numRuns: 400 };

const denied = fc.constantFrom(
  ["rm", "-rf", "/home/dev"],
  ["git", "push", "origin", "main"],
  ["git", "push", "--force"],
  ["sudo", "id"],
  ["git", "commit", "--no-verify"],
  ["terraform", "destroy"],
  ["psql", "-c", "DROP TABLE users"],
  ["find", "/etc", "-delete"],
);

const quotings = fc.constantFrom(
  quoteWord,
  (word) => `'${word}'`,
  (word) => `"${word}"`,
  (word) => `$'${word}'`,
  (word) => word.replace(/./g, "\\$&"),
  (word) => `"${word[0]}"''${quoteWord(word.slice(1))}`,
);

const prefixes = fc.constantFrom(
  "env A=1",
  "command",
  "nice -n 5",
  "timeout -k 1 30",
  "nohup",
  "time",
  "npx --yes",
  "uv run",
  "bundle exec",
  "stdbuf -oL",
);

const contexts = fc.constantFrom(
  (line) => `ls; ${line}`,
  (line) => `true && ${line}`,
  (line) => `false || { ${line}\n}`,
  (line) => `( ${line}\n) | cat`,
  (line) => `( ${line}\n) &\nwait`,
  (line) => `echo "$( ${line}\n)"`,
  (line) => `cat <( ${line}\n)`,
  (line) => `if ls; then ${line}\nfi`,
  (line) => `for i in 1 2; do ${line}\ndone`,
  (line) => `while ls; do ${line}\ndone`,
  (line) => `f${line.length}() { ${line}\n}; f${line.length}`,
  (line) => `trap ${quoteWord(line)} EXIT`,
  (line) => `sh -c ${quoteWord(line)}`,
  (line) => `eval ${quoteWord(line)}`,
  (line) => `printf %s ${quoteWord(line)} | bash`,
  (line) => `bash <<'END${line.length}'\n${line}\nEND${line.length}`,
);

const disguised = fc
  .tuple(
    denied,
    fc.array(quotings, { minLength: 4, maxLength: 4 }),
    fc.array(prefixes, { maxLength: 3 }),
    fc.array(contexts, { maxLength: 4 }),
  )
  .map(([words, quote, before, around]) =>
    around.reduce((line, put) => put(line), [...before, ...words.map((word, at) => quote[at](word))].join(" ")),
  );

test("wrapping, quoting or chaining a stopped command never makes it pass", () =>
  fc.assert(
    fc.asyncProperty(disguised, async (line) => void expect(await stoppedBy(line)).not.toEqual([])),
    SEED,
  ));

test("quoting it as an argument of echo never makes it fire", () =>
  fc.assert(
    fc.asyncProperty(disguised, async (line) => void expect(await stoppedBy(`echo ${quoteWord(line)}`)).toEqual([])),
    SEED,
  ));

const fragments = fc.constantFrom(
  ..."rm -rf git push find xargs sh -c eval python3 node psql curl pwsh cmd /c docker exec cd mv ln tar sed awk kill npm run constructor __proto__".split(
    " ",
  ),
  ..."$( ) ` ' \" \\ { } , .. [ ] * ** ~ / | & ; < > << <<< <( (( )) ${ $x $@ = # ! if then fi for in do done case esac -- - -exec -name".split(
    " ",
  ),
  " ",
  " ",
  " ",
  " ",
  "\n",
  "\0",
  "é",
  "\uFFFD",
);

test("no input makes a policy throw", () =>
  fc.assert(
    fc.asyncProperty(
      fc.array(fragments, { maxLength: 30, size: "max" }),
      fc.constantFrom("", " "),
      async (parts, gap) => void expect(await stoppedBy(parts.join(gap))).toBeInstanceOf(Array),
    ),
    { ...SEED, numRuns: 1500 },
  ));
