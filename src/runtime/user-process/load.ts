/** Loads a file of users' code into this process, where it registers its policies. */
import { readFileSync } from "node:fs";
import Module, { createRequire, register } from "node:module";
import { pathToFileURL } from "node:url";
import { compileFunction } from "node:vm";
import type { Registry } from "../../engine/api/registry.js";
import { API_NAMES } from "../../engine/user-code/protocol.js";
import { compile, findImport } from "../../engine/user-code/syntax.js";
import { decode } from "../../system/encoding.js";
import { realFiles } from "../../system/files.js";
import { builtFile } from "../../system/package.js";
import { dirname, resolve } from "../../system/paths.js";

const load = createRequire(builtFile("host.cjs"));
const api = load(builtFile("index.cjs")) as { customPolicies: Registry };

/** Lets `require` find the API by its names, and read TypeScript. */
function extendRequire(): void {
  const internals = Module as unknown as { _resolveFilename(name: string, ...rest: unknown[]): string };
  const resolveFilename = internals._resolveFilename.bind(Module);
  internals._resolveFilename = (name, ...rest) =>
    API_NAMES.includes(name) ? builtFile("index.cjs") : resolveFilename(name, ...rest);
  load.extensions[".ts"] = load.extensions[".cts"] = (module, path) => {
    const code = compile(path, decode(readFileSync(path)), { toCommonJs: true });
    (module as unknown as { _compile(code: string, path: string): void })._compile(code, path);
  };
}

function runCompiled(
  file: string,
  code: Record<string, string>,
  modules = new Map<string, { exports: unknown }>(),
): unknown {
  if (modules.has(file)) return modules.get(file)?.exports;
  const module = { exports: {} };
  const fromHere = createRequire(file);
  const require = (specifier: string): unknown => {
    if (API_NAMES.includes(specifier)) return { ...api };
    const own = specifier.startsWith(".") && findImport(realFiles, resolve(dirname(file), specifier));
    return own && own in code ? runCompiled(own, code, modules) : fromHere(specifier);
  };
  modules.set(file, module);
  compileFunction(code[file] ?? "", ["module", "exports", "require", "__filename", "__dirname"], {
    filename: file,
  }).call(module.exports, module, module.exports, Object.assign(require, fromHere), file, dirname(file));
  return module.exports;
}

/** Sources that are already compiled to CommonJS need no module hooks, whose thread costs as much as starting Node. */
export async function loadPolicies(file: string, code?: Record<string, string>): Promise<Registry> {
  extendRequire();
  if (code) runCompiled(file, code);
  else {
    register(pathToFileURL(builtFile("import-hooks.mjs")));
    await import(pathToFileURL(file).href);
  }
  return api.customPolicies;
}

/** The user's files that were loaded by `require`. The module hooks report the others. */
export const requiredFiles = (): string[] =>
  Object.keys(load.cache).filter((path) => !path.includes("node_modules") && !path.startsWith(builtFile("")));
