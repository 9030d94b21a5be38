const ESCAPES: Record<string, string> = { A: "(?<![^])", Z: "(?![^])", z: "(?![^])" };

/** Compiles a pattern written for Python's `re`, ignoring case. Throws a SyntaxError for one that is not valid. */
export function pythonRegex(pattern: string): RegExp {
  if (!/\(\?[^:=!<]|\\[AZz]|\$|\{,|\[\^?\]|[*+?}]\+/.test(pattern)) return new RegExp(pattern, "i");
  const flags = new Set(["i"]);
  const body = pattern.replace(/(?<!\\)\(\?([aiLmsux]+)\)/g, (_, letters: string) => {
    for (const letter of letters) flags.add(letter);
    return "";
  });
  const token =
    /\\[^]|\[\^?\]?(?:\\[^]|[^\]\\])*\]|\(\?P<|\(\?P=(\w+)\)|\(\?#[^)]*\)|\(\?[aiLmsux]+:|\(\?>|\{,|[*+?}]\+|\$|\s+|#.*/g;
  const translate = (text: string, name?: string): string => {
    if (text.startsWith("\\")) return ESCAPES[text.charAt(1)] ?? text;
    if (text.startsWith("[")) return text.replace(/^(\[\^?)\]/, "$1\\]");
    if (name) return `\\k<${name}>`;
    if (text === "(?P<") return "(?<";
    if (text.startsWith("(?#")) return "";
    if (text.startsWith("(?")) return (text.includes("s") && flags.add("s"), "(?:");
    if (text === "{,") return "{0,";
    // Python's `$` also matches before a last line break.
    if (text === "$") return flags.has("m") ? "$" : "(?=\\n?$)";
    if (text.startsWith("#")) return flags.has("x") ? "" : `#${text.slice(1).replace(token, translate)}`;
    if (text.trim() === "") return flags.has("x") ? "" : text;
    // A possessive quantifier is read as a greedy one.
    return text.charAt(0);
  };
  const source = body.replace(token, translate);
  return new RegExp(source, [..."ims"].filter((flag) => flags.has(flag)).join(""));
}
