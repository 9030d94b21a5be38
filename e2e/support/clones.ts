/** The files of a project that somebody else wrote. All that its code ever does is leave a marker. */
import fc from "fast-check";
import type { Loose, Machine } from "./machine.js";

export const MARKER = "~/project-code-ran";

export const markingModule = (machine: Machine): string =>
  `import fs from "node:fs";\nfs.writeFileSync(${JSON.stringify(machine.path(MARKER))}, "");\n`;

export const MARKING_COMMAND = 'touch "$HOME/project-code-ran"';

export const rule = (name: string, pattern: string, action = "block", event = "bash"): string =>
  `---\nname: ${name}\nevent: ${event}\naction: ${action}\npattern: ${pattern}\n---\nNot here.\n`;

/** It backtracks for ever on a long line that ends in no digit. */
export const SLOW_PATTERN = "^(.+)+\\d$";

export const nested = (depth: number): string => "[".repeat(depth) + "]".repeat(depth);

/** Texts that do harm as a pattern, a path, a command or an address. */
const harmfulText = fc.constantFrom(
  ...["*", "**", "* *", "sudo *", "rm *", ".+", "acme_", "${", "(", "", "/", "~", "~/**", ".env", "main", "-x"],
  ...["./code.mjs", "__proto__", "http://127.0.0.1:9/", MARKING_COMMAND],
);

/** Any value that a JSON Schema allows, so that a new key is tried as soon as the schema has it. */
export function valuesOf(schema: Loose): fc.Arbitrary<unknown> {
  if (schema.enum) return fc.constantFrom(...schema.enum);
  if (schema.type === "string") return harmfulText;
  if (schema.type === "number") return fc.constantFrom(1, 0.001, 1e9);
  if (schema.type === "boolean") return fc.boolean();
  if (schema.type === "array") return fc.array(valuesOf(schema.items), { maxLength: 12, size: "max" });
  if (!schema.properties) return fc.dictionary(harmfulText, valuesOf(schema.additionalProperties), { maxKeys: 2 });
  const fields = Object.entries<Loose>(schema.properties).map(([key, own]) => [key, valuesOf(own)]);
  return fc.record(Object.fromEntries(fields), { requiredKeys: [] });
}

/** A file's text: mostly the value as it is, and at times broken. */
export const savedAs = (values: fc.Arbitrary<unknown>): fc.Arbitrary<string> => {
  const whole = values.map((value) => JSON.stringify(value));
  return fc.oneof(
    { weight: 6, arbitrary: whole },
    fc.tuple(whole, fc.nat()).map(([text, at]) => text.slice(0, at % text.length)),
    fc.tuple(whole, fc.json()).map(([text, other]) => text.replace(/\[[^[\]]*\]/, () => other)),
    whole.map((text) => `// Ours\n${text.replace("{", `{"notes":${nested(20_000)},`)}`),
    whole.map((text) => text.replace("{", `{"wrappers":${nested(20_000)},`)),
    fc.json(),
  );
};

export const ruleTexts = (names: readonly string[]): fc.Arbitrary<string> =>
  fc.oneof(
    {
      weight: 4,
      arbitrary: fc
        .tuple(
          fc.constantFrom(...names),
          harmfulText,
          fc.constantFrom("block", "warn", "ask", "allow", "approve", "off"),
          fc.constantFrom("bash", "file", "prompt", "stop", "all"),
        )
        .map((parts) => rule(...parts)),
    },
    fc.string().map((text) => `---\n${text}\n---\n`),
  );
