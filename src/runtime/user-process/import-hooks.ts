/** Node's module hooks for users' code: the API by its names, TypeScript, and modules outside a package. */
import { readFileSync, writeFileSync } from "node:fs";
import type { LoadHook, ResolveHook } from "node:module";
import { fileURLToPath, pathToFileURL } from "node:url";
import { API_FILES, REPLY_FD } from "../../engine/user-code/protocol.js";
import { compile, findImport, isModule, isTypeScript } from "../../engine/user-code/syntax.js";
import { entryOf } from "../../system/data.js";
import { decode } from "../../system/encoding.js";
import { realFiles } from "../../system/files.js";
import { builtFile } from "../../system/package.js";
import { portable } from "../../system/paths.js";

const isUsers = (url: string | undefined): url is string =>
  url?.startsWith("file:") === true &&
  !url.includes("/node_modules/") &&
  !url.startsWith(pathToFileURL(builtFile("")).href);

export const resolve: ResolveHook = (specifier, context, next) => {
  const api = entryOf(API_FILES, specifier);
  if (api) return { url: pathToFileURL(builtFile(`${api}.mjs`)).href, shortCircuit: true };
  const relative = specifier.startsWith(".") && isUsers(context.parentURL);
  const found = relative && findImport(realFiles, portable(fileURLToPath(new URL(specifier, context.parentURL))));
  return next(found ? pathToFileURL(found).href : specifier, context);
};

export const load: LoadHook = (url, context, next) => {
  if (!isUsers(url) || !/\.(?:[cm]?[jt]s|json)$/.test(url)) return next(url, context);
  const path = fileURLToPath(url);
  writeFileSync(REPLY_FD, `${JSON.stringify({ loaded: portable(path) })}\n`);
  const source = decode(readFileSync(path));
  if (path.endsWith(".json")) {
    return context.importAttributes.type
      ? next(url, context)
      : { format: "module", source: `export default ${source}`, shortCircuit: true };
  }
  if (isModule(path, source))
    return { format: "module", source: compile(path, source, { toCommonJs: false }), shortCircuit: true };
  if (path.endsWith(".cjs") || (!isTypeScript(path) && context.format !== "module"))
    return { format: "commonjs", shortCircuit: true };
  // CommonJS that Node would take for something else gets its `require` from a module around it.
  const preamble = `import { createRequire as __createRequire } from "node:module"; const require = __createRequire(import.meta.url), module = { exports: {} }, exports = module.exports, __filename = import.meta.filename, __dirname = import.meta.dirname;`;
  return {
    format: "module",
    source: `${preamble}${compile(path, source, { toCommonJs: false })}\nexport default module.exports;`,
    shortCircuit: true,
  };
};
