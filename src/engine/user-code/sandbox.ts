/**
 * The quick way to run users' code: in this process, in a realm of its own that can only compute and read.
 * Code that reaches for anything else, fails, or is slow has had no effect, and is run again in a process of its own.
 * This saves a process start. It is no security boundary.
 */
import { existsSync, readFileSync } from "node:fs";
import { posix, win32 } from "node:path";
import { createContext, Script } from "node:vm";
import type { Context, Policy } from "../api/policy.js";
import { createRegistry } from "../api/registry.js";
import * as results from "../api/results.js";
import { isKnown, UNKNOWN } from "../../effects/model.js";
import { stampOf } from "../../system/cache.js";
import { dirname, resolve } from "../../system/paths.js";
import type { World } from "../../services/world.js";
import { API_NAMES } from "./protocol.js";
import { compile, findImport } from "./syntax.js";

/** The code needs a real process. */
class Escape extends Error {}

const SLICE_MS = 100;
const LARGEST_SOURCE = 256 << 10;
const ABSENT_GLOBALS =
  "setTimeout setInterval setImmediate clearTimeout clearInterval clearImmediate queueMicrotask fetch Buffer URL URLSearchParams TextEncoder TextDecoder AbortController AbortSignal structuredClone crypto performance atob btoa global WebAssembly Atomics";
const BUILTIN_MODULE =
  /^(?:node:.+|fs(?:\/promises)?|path|os|child_process|crypto|util|url|https?|net|assert|events|stream|process)$/;

export class Sandbox {
  readonly stamps: Record<string, string> = {};
  readonly code: Record<string, string> = {};
  private readonly registry = createRegistry();
  private readonly modules = new Map<string, { exports: unknown }>();
  private readonly realm: Record<string, unknown> = createContext(Object.create(null) as object, {
    microtaskMode: "afterEvaluate",
  });
  private readonly entry = new Script("__enter()");
  private readonly parse: (json: string) => unknown;
  private readonly settle: (work: () => unknown, done: (value: unknown) => void) => void;
  private escaped = false;

  constructor(
    private readonly world: World,
    cwd: string,
    private readonly compiled: Record<string, string> = {},
  ) {
    const escape = (): never => this.escape();
    for (const name of ABSENT_GLOBALS.split(" ")) Object.defineProperty(this.realm, name, { get: escape });
    const quiet = (): void => {};
    this.realm.console = this.limited({ log: quiet, info: quiet, warn: quiet, error: quiet, debug: quiet });
    this.realm.process = this.limited({ env: { ...world.env }, platform: world.platform, cwd: () => cwd });
    // Made inside the realm, so that its arrays are its own and its promises settle within the time limit.
    [this.parse, this.settle] = new Script(
      "[JSON.parse, async (work, done) => { try { done(await work()); } catch {} }]",
    ).runInContext(this.realm) as [Sandbox["parse"], Sandbox["settle"]];
    ignoreForeignRejections();
  }

  /** The policies that a file registers. */
  load(file: string): Policy[] {
    this.enter(() => void this.loadModule(file));
    return this.registry.list();
  }

  run(policy: Policy, ctx: Context): unknown {
    const copy = (value: unknown): unknown => (value === undefined ? undefined : this.parse(JSON.stringify(value)));
    const payload = copy(ctx.payload) as Context["payload"];
    const { eventType, toolName, projectRoot, mask, cite } = ctx;
    const own = {
      eventType,
      toolName,
      toolInput: ctx.toolInput && (payload.tool_input ?? copy({})),
      payload,
      session: copy(ctx.session),
      params: copy(ctx.params),
    };
    const lazily = (get: () => unknown): PropertyDescriptor => ({ get });
    const facts = Object.create(this.limited({ projectRoot, mask, cite }), {
      commands: lazily(() => copy(ctx.commands)),
      effects: lazily(() => copy(ctx.effects)),
      effectsOf: lazily(() => (kind: "read") => copy(ctx.effectsOf(kind))),
      git: lazily(() => ctx.git && this.limited({ root: ctx.git.root, branch: ctx.git.branch })),
    }) as object;
    const context = Object.defineProperties(facts, Object.getOwnPropertyDescriptors(own)) as Context;
    const json = this.enter(
      () => policy.fn(context),
      (value) => JSON.stringify(value ?? null),
    );
    return JSON.parse(json as string);
  }

  private escape(): never {
    // The flag counts, since users' code may catch what is thrown.
    this.escaped = true;
    throw new Escape();
  }

  /** An object with these members, on which any other means that the code needs the real thing. */
  private limited(members: object): object {
    return new Proxy(members, {
      get: (target, key) =>
        key in target || typeof key === "symbol" || key === "then" || key === "toJSON"
          ? (Reflect.get(target, key) as unknown)
          : this.escape(),
      set: () => this.escape(),
      ownKeys: () => this.escape(),
    });
  }

  private enter(work: () => unknown, finish: (value: unknown) => unknown = () => true): unknown {
    let outcome: unknown;
    this.escaped = false;
    this.realm.__enter = () => this.settle(work, (value) => (outcome = finish(value)));
    try {
      this.entry.runInContext(this.realm, { timeout: SLICE_MS });
    } catch {
      this.escape();
    }
    return this.escaped || outcome === undefined ? this.escape() : outcome;
  }

  private require(specifier: string, from: string): unknown {
    const asModule = (members: object): object => {
      const module: object = this.limited({
        ...members,
        __esModule: true,
        get default() {
          return module;
        },
      });
      return module;
    };
    if (API_NAMES.includes(specifier))
      return asModule({ ...results, customPolicies: this.registry, customHooks: this.registry, isKnown, UNKNOWN });
    if (BUILTIN_MODULE.test(specifier)) return asModule(this.readOnly(specifier.replace(/^node:/, "")));
    const file = specifier.startsWith(".")
      ? findImport(this.world.files, resolve(dirname(from), specifier))
      : undefined;
    return file ? this.loadModule(file) : this.escape();
  }

  /** The harmless part of one of Node's modules. A relative path or a pipe needs the real process. */
  private readOnly(name: string): object {
    const path = process.platform === "win32" ? win32 : posix;
    const checked = (target: unknown): string => {
      const kind =
        typeof target === "string" && path.isAbsolute(target)
          ? this.world.files.info(this.world.files.real(target))?.kind
          : "other";
      return kind === "other" ? this.escape() : (target as string);
    };
    if (name === "path")
      return {
        ...path,
        resolve: (...parts: string[]) =>
          parts.some((part) => path.isAbsolute(part)) ? path.resolve(...parts) : this.escape(),
      };
    if (name === "os") return { homedir: () => this.world.home };
    if (name !== "fs") return {};
    return {
      existsSync: (target: unknown) => existsSync(checked(target)),
      readFileSync: (target: unknown, encoding: unknown) =>
        /^utf-?8$/.test(String(encoding)) ? readFileSync(checked(target), "utf8") : this.escape(),
    };
  }

  private loadModule(file: string): unknown {
    const loaded = this.modules.get(file);
    if (loaded) return loaded.exports;
    const module = { exports: this.parse("{}") };
    this.modules.set(file, module);
    const code = this.code[file] ?? this.escape();
    const wrapper = new Script(`(function (module, exports, require, __filename, __dirname) {${code}\n})`, {
      filename: file,
    }).runInContext(this.realm) as (...args: unknown[]) => void;
    wrapper.call(
      module.exports,
      module,
      module.exports,
      (specifier: string) => this.require(specifier, file),
      file,
      dirname(file),
    );
    return module.exports;
  }

  /** Compiles a file and its relative imports beforehand, outside the time limit. */
  prepare(file: string): void {
    if (file in this.code) return;
    this.stamps[file] = stampOf(this.world.files, file);
    let code = this.compiled[file];
    if (code === undefined) {
      const source = this.world.files.read(file, LARGEST_SOURCE) ?? this.escape();
      code = file.endsWith(".json")
        ? `module.exports = JSON.parse(${JSON.stringify(source)})`
        : compile(file, source, { toCommonJs: true });
    }
    // A dynamic import would be settled outside the realm.
    if (/\bimport ?\(/.test(code)) this.escape();
    this.code[file] = code;
    for (const [, specifier = ""] of code.matchAll(/\brequire\(["'](\.[^"']*)["']\)/g)) {
      const imported = findImport(this.world.files, resolve(dirname(file), specifier));
      if (imported) this.prepare(imported);
    }
  }
}

function onRejection(error: unknown, promise: Promise<unknown>): void {
  if (promise instanceof Promise) throw error;
}

/** A promise that users' code leaves rejected belongs to its realm, and must not end this process. */
function ignoreForeignRejections(): void {
  if (!process.listeners("unhandledRejection").includes(onRejection)) process.on("unhandledRejection", onRejection);
}
