/* eslint-disable @typescript-eslint/no-require-imports -- `require` is the only synchronous way to load on need */
import type * as ChildProcess from "node:child_process";
import type * as Crypto from "node:crypto";
import type * as Http from "node:http";
import type * as Net from "node:net";
import type * as Os from "node:os";
import type Ignore from "ignore";
import type * as Jsonc from "jsonc-parser";
import type * as Minimatch from "minimatch";
import type * as ShellQuote from "shell-quote";
import type * as Toml from "smol-toml";
import type * as Sucrase from "sucrase";
import type * as Sqlite from "node-sqlite3-wasm";
import type * as Undici from "undici";
import type * as Yaml from "yaml";
import type * as Zod from "zod/mini";

/** Modules that cost start-up time and that most hook calls never need. */
export const lazy = {
  childProcess: (): typeof ChildProcess => require("node:child_process"),
  crypto: (): typeof Crypto => require("node:crypto"),
  http: (): typeof Http => require("node:http"),
  net: (): typeof Net => require("node:net"),
  os: (): typeof Os => require("node:os"),
  ignore: (): typeof Ignore => require("ignore"),
  jsonc: (): typeof Jsonc => require("jsonc-parser"),
  minimatch: (): typeof Minimatch => require("minimatch"),
  shellQuote: (): typeof ShellQuote => require("shell-quote"),
  sucrase: (): typeof Sucrase => require("sucrase"),

  sqlite: (): typeof Sqlite => require("node-sqlite3-wasm"),
  toml: (): typeof Toml => require("smol-toml"),
  undici: (): typeof Undici => require("undici"),
  yaml: (): typeof Yaml => require("yaml"),
  zod: (): typeof Zod => require("zod/mini"),
};
