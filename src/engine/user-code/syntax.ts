/** What loading users' code needs to know about source files. */
import type { Files } from "../../system/file-view.js";
import { lazy } from "../../system/lazy.js";

export const isTypeScript = (path: string): boolean => /\.[cm]?ts$/.test(path);

/** A file is a module by what it holds, whatever the nearest package.json says. */
export const isModule = (path: string, source: string): boolean =>
  /\.m[jt]s$/.test(path) ||
  (!path.endsWith(".cjs") &&
    /(?:^|;)[ \t]*(?:import[ \t]*(?:[{*"']|[\w$]+[ ,])|export[ \t]+(?:[{*]|\w))/m.test(source));

/** Strips types and, if asked, turns imports into `require`. Lines keep their numbers. */
export function compile(path: string, source: string, { toCommonJs }: { toCommonJs: boolean }): string {
  const transforms = [
    ...(isTypeScript(path) ? (["typescript"] as const) : []),
    ...(toCommonJs && isModule(path, source) ? (["imports"] as const) : []),
  ];
  const code =
    transforms.length === 0
      ? source
      : lazy.sucrase().transform(source, { transforms, filePath: path, disableESTransforms: true }).code;
  return code.replace(/^#!.*/, "");
}

/** The file that a relative import means, also with TypeScript's habits: no extension, or `.js` for a `.ts`. */
export function findImport(files: Files, path: string): string | undefined {
  const candidates = [
    path,
    path.replace(/\.([cm]?)js$/, ".$1ts"),
    ...[".ts", ".js", ".mjs", ".cjs", ".json", "/index.ts", "/index.js"].map((end) => path + end),
  ];
  return candidates
    .map((candidate) => files.real(candidate))
    .find((candidate) => files.info(candidate)?.kind === "file");
}
