import { portable } from "./paths.js";

/** Set by the bundler. Run from source, the built files are in the checkout's `dist`. */
declare const BUILD: { version: string; id: string } | undefined;

const build = typeof BUILD === "undefined" ? undefined : BUILD;

export const VERSION = build?.version ?? "0.0.0";

/** Differs between any two builds whose sources differ. */
export const BUILD_ID = build?.id ?? "source";

/** The folder of the running bundle. */
export const packageFolder = (): string => portable(build ? __dirname : `${process.cwd()}/dist`);

export const builtFile = (name: string): string => `${packageFolder()}/${name}`;
