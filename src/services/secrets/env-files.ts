/** Where a project keeps its `.env` files. They are looked for at each call, so only the usual folders are listed whole. */
import { isEnvFile } from "../../effects/secret-names.js";
import { unique } from "../../system/data.js";
import type { Files } from "../../system/file-view.js";
import { ancestors, isWithin, join } from "../../system/paths.js";

const APP_FOLDERS = "backend frontend server client api web app config docker infra deploy prisma supabase".split(" ");
const WORKSPACES = ["apps", "packages", "services"];
const MOST_LISTED_PACKAGES = 40;
const MOST_OTHER_FOLDERS = 500;
const USUAL_NAMES = [".env", ".env.local"];

/** Compose's `prod.env`, and Wrangler's file. */
const OTHER_NAME = /^(?!.*(?:example|sample|template)).+\.env$|^\.dev\.vars$/;

export function envFilesIn(files: Files, root: string, cwd: string): string[] {
  const names = files.list(root);
  const inRoot = (wanted: (name: string) => boolean): string[] => names.filter(wanted).map((name) => join(root, name));
  const packages = inRoot((name) => WORKSPACES.includes(name)).map((folder) =>
    files.list(folder).map((name) => join(folder, name)),
  );
  const listed = unique([
    ...ancestors(cwd).filter((folder) => folder !== root && (folder === cwd || isWithin(folder, root))),
    ...inRoot((name) => APP_FOLDERS.includes(name)),
    ...packages.flatMap((all) => all.slice(0, MOST_LISTED_PACKAGES)),
  ]);
  const others = [...inRoot((name) => !name.includes(".")), ...packages.flat()]
    .filter((folder) => !listed.includes(folder))
    .slice(0, MOST_OTHER_FOLDERS);
  const within = (folder: string, entries: string[]): string[] =>
    entries
      .filter((name) => (name.startsWith(".env") ? isEnvFile(name) : OTHER_NAME.test(name)))
      .map((name) => join(folder, name));
  return [
    ...within(root, names),
    ...listed.flatMap((folder) => within(folder, files.list(folder))),
    ...others.flatMap((folder) => USUAL_NAMES.map((name) => join(folder, name))).filter((path) => files.info(path)),
  ];
}
