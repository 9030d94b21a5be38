/** Time against input size. Ten times the input should take at most about ten times as long. */
import { hash } from "node:crypto";
import type { Loose, Machine } from "../support/machine.js";
import { bash, printed } from "../support/payloads.js";
import { hookRun, print, printRow, race } from "./measure.js";

const fill = (unit: string, size: number): string => unit.repeat(Math.floor(size / unit.length));

const COMMANDS: Record<string, (size: number) => string> = {
  "a long list of commands": (size) => fill("git status && echo one two | wc -l\n", size),
  "a here-document": (size) => `cat > notes.md <<EOF\n${fill("Never run rm -rf on $HOME here.\n", size - 40)}EOF`,
  "one command with many words": (size) => `echo ${fill("'quoted' word{a,b} ", size - 5)}`,
  "deleting many paths": (size) =>
    `rm -rf ${Array.from({ length: size / 20 - 1 }, (_, index) => `build/part-${index}`).join(" ")}`,
};

const OUTPUTS: Record<string, string> = {
  "source code": "export function parseConfig(path: string): Config { return load(path, DEFAULT_OPTIONS_2024); }\n",
  "near misses of tokens":
    "ghp_tooShort1 sk-ant-x AKIA123 eyJhbGciOiJIUzI1NiJ9.e Bearer abc postgres://user@host -----BEGIN PRIVATE KEY-----\n",
  "labels with no values": 'password=key: "token" secret | name: api_key\n<password ',
  "one line of labels": "key=token=password=",
  "a Secret with no end": 'kind: Secret\n"data": {"a":\ndata:\n',
  "one unbroken run of prefixes": "sk-eyJxoxb-AKIA://a:",
  "labels in a sentence with no end": "the password for the token of the secret is ",
  "programs with no arguments": "curl mysql echo htpasswd -b ",
  "a dump with no end": "INSERT INTO users (password) VALUES ('''''''\n",
  "flags in a list": '"mysql", "--password",\n- -p\n',
  "cookies with no values": "Cookie: a=; b=; 'set-cookie': ['c=',\n",
};

const MANY = "a different secret on every line";

/** Each is found by its label, and then again without it. */
function manySecrets(size: number): string {
  const values = Array.from({ length: size / 60 }, (_, index) => hash("sha1", String(index), "base64url").slice(0, 20));
  return values.map((value) => `DB_PASSWORD=${value} then ${value}\n`).join("");
}

export function growth(create: () => Machine): void {
  const machine = create();
  const rows = (title: string, sizes: number[], payloads: Record<string, (size: number) => Loose>): void => {
    print(`\n${title} (medians of 3)`);
    for (const [name, payload] of Object.entries(payloads)) {
      const [small = 0, large = 0] = race(
        sizes.map((size) => ({
          name,
          run: hookRun(machine, payload(size)),
          expect: name === MANY ? "REDACTED" : undefined,
        })),
        3,
      );
      printRow(`${name}: ${small.toFixed(0)} ms, then`, `${large.toFixed(0)} ms`, large / small, 12);
    }
  };
  rows(
    "Commands of 100 KB and 1 MB",
    [100_000, 1_000_000],
    Object.fromEntries(Object.entries(COMMANDS).map(([name, make]) => [name, (size: number) => bash(make(size))])),
  );
  rows("Outputs of 1 MB and 10 MB", [1e6, 1e7], {
    ...Object.fromEntries(
      Object.entries(OUTPUTS).map(([name, unit]) => [name, (size: number) => printed(fill(unit, size))]),
    ),
    [MANY]: (size) => printed(manySecrets(size)),
  });

  print("\nPast a limit, as a ratio to a plain call (medians of 3)");
  const blowUps = {
    "a plain call": "ls",
    "a brace bomb": `echo ${"{a,b}".repeat(60)}`,
    "a 2 MB command": fill("ls; ", 2e6),
    "500 nested shells": `${"echo $(".repeat(500)}ls${")".repeat(500)}`,
  };
  const times = race(
    Object.entries(blowUps).map(([name, command], index) => ({
      name,
      run: hookRun(machine, bash(command)),
      expect: index === 0 ? undefined : '"ask"',
    })),
    3,
  );
  Object.keys(blowUps).forEach((name, index) =>
    printRow(name, `${times[index]?.toFixed(0)} ms`, times[index]! / times[0]!),
  );
}
