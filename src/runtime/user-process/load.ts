/** Loads a file of users' code into this process, where it registers its policies. */
import { readFileSync } from "node:fs";
import Module, { createRequire, register } from "node:module";
import { pathToFileURL } from "node:url";
import type { Registry } from "../../engine/api/registry.js";
import { API_FILES } from "../../engine/user-code/protocol.js";
import { compile } from "../../engine/user-code/syntax.js";
import { entryOf } from "../../system/data.js";
import { decode } from "../../system/encoding.js";
import { builtFile } from "../../system/package.js";

const load = createRequire(builtFile("user-process.cjs"));
export const registeredPolicies = (load(builtFile("index.cjs")) as { customPolicies: Registry }).customPolicies;

/** Lets `require` find the API by its names, and read TypeScript. */
function extendRequire(): void {
  const internals = Module as unknown as { _resolveFilename(name: string, ...rest: unknown[]): string };
  const resolveFilename = internals._resolveFilename.bind(Module);
  internals._resolveFilename = (name, ...rest) =>
    entryOf(API_FILES, name) ? builtFile(`${API_FILES[name]}.cjs`) : resolveFilename(name, ...rest);
  load.extensions[".ts"] = load.extensions[".cts"] = (module, path) => {
    const code = compile(path, decode(readFileSync(path)), { toCommonJs: true });
    (module as unknown as { _compile(code: string, path: string): void })._compile(code, path);
  };
}

/** Sets up all that does not depend on the file, so that a process started ahead of need has it done. */
export function prepareLoading(): void {
  extendRequire();
  register(pathToFileURL(builtFile("import-hooks.mjs")));
}

/** The user's files that were loaded by `require`. The module hooks report the others. */
export const requiredFiles = (): string[] =>
  Object.keys(load.cache).filter((path) => !path.includes("node_modules") && !path.startsWith(builtFile("")));
