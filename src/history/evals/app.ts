/** `createApp`: what a file of evals registers its functions with. */

import { builtFile } from "../../system/package.js";
import type { App, EvalView, ItemOptions, Login, ViewCalls } from "./types.js";

import { createRequire } from "node:module";

/** One registered function, as plain data. */
export interface Definition {
  kind:
    | "eval"
    | "enrich"
    | "action"
    | "alert"
    | "condition"
    | "queueCondition"
    | "cacheInvalidation"
    | "view"
    | "filter"
    | "aggregate";
  name: string;
  view?: string;
  label?: string;
  scope?: ItemOptions["scope"];
  subagentType?: string;
  cache?: boolean;
  cacheable?: boolean;
}

export type AnyFunction = (argument: never) => unknown;
export type Registered = Definition & { fn?: AnyFunction; reduce?: AnyFunction; condition?: AnyFunction };

export interface AppRegistry {
  items: Map<string, Registered>;
  users: Login[];
}

export const keyOfItem = ({ kind, view, name }: Definition): string => JSON.stringify([kind, view, name]);

/** The process that hosts a file of evals puts a registry here. A symbol, since the file may import another copy of the package. */
export const REGISTRY = Symbol.for("hook-policy.evals");

async function startDashboardFor(
  file: string,
  port: number,
  { host, open = true }: { host?: string; open?: boolean },
): Promise<void> {
  const cli = createRequire(builtFile("index.cjs"))(builtFile("cli.cjs")) as { main(args: string[]): Promise<number> };
  process.exitCode = await cli.main([
    "dashboard",
    "--evals",
    file,
    "--port",
    String(port),
    ...(host ? ["--host", host] : []),
    ...(open ? [] : ["--no-open"]),
  ]);
}

export function createApp(): App {
  const hosted = Reflect.get(globalThis, REGISTRY) as AppRegistry | undefined;
  const { items, users } = hosted ?? { items: new Map<string, Registered>(), users: [] };
  const add = (item: Registered): App => {
    if (typeof item.name !== "string" || item.name === "") throw new TypeError(`app.${item.kind} needs a name`);
    if (
      item.kind !== "view" &&
      [item.fn, item.kind === "aggregate" ? item.reduce : item.fn].some((fn) => typeof fn !== "function")
    )
      throw new TypeError(
        `${item.kind} "${item.name}" needs ${item.kind === "aggregate" ? "the functions collect and reduce" : "a function"}`,
      );
    if (item.scope !== undefined && !["session", "subagent", "both"].includes(item.scope))
      throw new TypeError(`the scope of "${item.name}" must be session, subagent or both`);
    items.set(keyOfItem(item), item);
    return app;
  };
  const viewCalls = <Self>(view: string, self: () => Self): ViewCalls<Self> => ({
    filter: (name, fn, options) => (add({ ...options, kind: "filter", view, name, fn }), self()),
    aggregate: (name, definition, options) => (
      add({
        ...options,
        kind: "aggregate",
        view,
        name,
        fn: definition?.collect?.bind(definition),
        reduce: definition?.reduce?.bind(definition),
      }),
      self()
    ),
  });
  const app: App = {
    eval: (name, fn, options) => add({ ...options, kind: "eval", name, fn }),
    enrich: (name, fn, options) => add({ ...options, kind: "enrich", name, fn }),
    action: (name, fn, options) => add({ ...options, kind: "action", name, fn }),
    alert: (name, fn) => add({ kind: "alert", name, fn }),
    condition: (fn) => add({ kind: "condition", name: "condition", fn }),
    queueCondition: (fn, options) => add({ ...options, kind: "queueCondition", name: "queueCondition", fn }),
    cacheInvalidation: (fn) => add({ kind: "cacheInvalidation", name: "cacheInvalidation", fn }),
    dashboard: {
      ...viewCalls("default", () => app),
      view(name, options) {
        add({ ...items.get(keyOfItem({ kind: "view", name })), ...options, kind: "view", name });
        const view: EvalView = viewCalls(name, () => view);
        return view;
      },
    },
    auth: (options) => (users.push(...options.users), app),
    listen: async (port = 8020, options = {}) =>
      hosted ? undefined : startDashboardFor(process.argv[1] ?? "", port, options),
  };
  return app;
}
