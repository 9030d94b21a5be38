const ASSIGNMENT =
  /^[ \t]*(?:export[ \t]+)?([\w.-]+)[ \t]*[=:][ \t]*(?:"((?:[^"\\]|\\[^])*)"|'([^']*)'|`([^`]*)`|(.*))/gm;

/** The assignments of a `.env` file. A value with escapes is given twice: as it is written, and then as it is meant. */
export function parseEnvFile(text: string): [name: string, value: string][] {
  return [...text.replace(/\r\n?/g, "\n").matchAll(ASSIGNMENT)].flatMap(
    ([, name = "", double, single, backtick, bare = ""]) => {
      const value = double ?? single ?? backtick ?? bare.replace(/(?:^|[ \t])#.*/, "").trim();
      const unescaped = double?.replace(/\\(.)/g, (_, char: string) => (char === "n" ? "\n" : char));
      return [value, ...(unescaped && unescaped !== value ? [unescaped] : [])].map((text): [string, string] => [
        name,
        text,
      ]);
    },
  );
}
