/** Finds claudeye's and failproofai's set-up, and works out what carries over. It changes nothing. */
import { settingsPath } from "../../agents/claude-code/locations.js";
import { hookEntries, isOurs } from "../../agents/hook-entries.js";
import { INSTALL_SCOPES } from "../../agents/scopes.js";
import { staysInProject } from "../../engine/config/boundary.js";
import type { Config } from "../../engine/config/config.js";
import type { ScopeName } from "../../engine/config/locations.js";
import { ScopeEditor } from "../../engine/config/switches.js";
import { findBuiltin, validate } from "../../engine/config/validate.js";
import { findImport } from "../../engine/user-code/syntax.js";
import { asArray, asRecord, asString, isRecord, type Json, tryJson, unique } from "../../system/data.js";
import type { Files } from "../../system/file-view.js";
import { readIfPresent } from "../../system/files.js";
import { parseJson } from "../../system/jsonc.js";
import { dirname, isWithin, join, relativeTo, resolve, resolveUserPath } from "../../system/paths.js";
import { bestEffort } from "../../system/store.js";

export interface Carryover {
  source: string;
  scope: ScopeName;
  policies: string[];
  /** Our defaults, which a scope's first list of policies starts from. */
  addedDefaults: string[];
  params: Record<string, Json>;
  /** The file that their config names. It stays where it is. */
  customFile?: string;
  /** The files of their policies folder, from that folder. They are copied. */
  files: string[];
  llm?: Json;
  /** What has no counterpart, or could not be read. */
  skipped: string[];
}

const PEERS = [
  { folder: ".claudeye", config: "hooks-config" },
  { folder: ".failproofai", config: "policies-config" },
];

const empty = (source: string, scope: ScopeName): Carryover => ({
  source,
  scope,
  policies: [],
  addedDefaults: [],
  params: {},
  files: [],
  skipped: [],
});

function fromConfig(config: Config, source: string, scope: ScopeName, root: string): Carryover {
  const { world, catalogue } = config;
  const carryover = empty(source, scope);
  const { skipped } = carryover;
  const parsed = parseJson(world.files.read(source) ?? "?");
  if (!isRecord(parsed.value))
    return {
      ...carryover,
      skipped: [
        `the whole file: ${parsed.error === undefined ? "it holds no object" : `${parsed.error} at ${parsed.position}`}`,
      ],
    };
  const { enabledPolicies, policyParams, customPoliciesPath, customHooksPath, llm, ...rest } = parsed.value;
  for (const name of asArray(enabledPolicies).map(String)) {
    const builtin = findBuiltin(catalogue, name);
    if (builtin) carryover.policies = unique([...carryover.policies, builtin.name]);
    else skipped.push(`the policy ${name}`);
  }
  const editor = bestEffort(() => new ScopeEditor(config, scope));
  if (editor && !editor.hasList && carryover.policies.length > 0)
    carryover.addedDefaults = editor.enabled.filter((name) => !carryover.policies.includes(name));
  const renamed = Object.entries(asRecord(policyParams)).map(
    ([name, params]) =>
      [findBuiltin(catalogue, name)?.name ?? name.replace(/^(?:custom|\.failproofai-\w+)\//, ""), params] as const,
  );
  const usable = renamed.filter(([name]) => !skipped.includes(`the policy ${name}`));
  carryover.params =
    validate({ policyParams: Object.fromEntries(usable) }, catalogue, (_, message) => skipped.push(message))
      .policyParams ?? {};
  const named = asString(customPoliciesPath ?? customHooksPath);
  const customFile = named && resolveUserPath(named, root, world.home);
  if (customFile && world.files.info(customFile)) carryover.customFile = customFile;
  else if (customFile) skipped.push(`the custom file ${customFile}, which does not exist`);
  if (isRecord(llm) && scope === "global") carryover.llm = llm;
  else if (llm) skipped.push("llm, which only the global config may set");
  skipped.push(
    ...Object.keys(rest)
      .filter((key) => key !== "$schema")
      .map((key) => `the key ${key}`),
  );
  return carryover;
}

/** failproofai loads only `*policies.{js,mjs,ts}`. Other code beside those goes along only if they import it. */
function policyFiles(files: Files, folder: string): string[] {
  const walk = (path: string): string[] =>
    files.info(path)?.kind === "folder"
      ? files
          .list(path)
          .filter((name) => name !== "node_modules")
          .flatMap((name) => walk(join(path, name)))
      : [relativeTo(folder, path)];
  const all = files.info(folder) ? walk(folder) : [];
  const isLoaded = (name: string): boolean => /^[^/]*policies\.(?:m?js|ts)$/.test(name);
  const wanted = new Set(
    all.some(isLoaded)
      ? all.filter((name) => isLoaded(name) || !/^[^/]*\.[cm]?[jt]s$/.test(name)).map((name) => join(folder, name))
      : [],
  );
  // Our folder lies as deep as theirs, so an import that leaves it finds the same file from both.
  for (const path of wanted) {
    for (const [, specifier = ""] of (files.read(path) ?? "").matchAll(/["'](\.\.?\/[^"'\n]+)["']/g)) {
      const found = findImport(files, resolve(dirname(path), specifier));
      if (found && isWithin(found, dirname(folder))) wanted.add(found);
    }
  }
  return [...wanted]
    .map((path) => (isWithin(path, folder) ? relativeTo(folder, path) : `../${relativeTo(dirname(folder), path)}`))
    .sort();
}

export function findCarryovers(config: Config): Carryover[] {
  const { world, roots } = config;
  const project = unique([roots.config, roots.project, roots.start]).find(
    (root) => root && root !== world.home && PEERS.some(({ folder }) => world.files.info(join(root, folder))),
  );
  return PEERS.flatMap(({ folder, config: name }) => {
    const places: [ScopeName, string | undefined, string][] = [
      ["global", world.home, `${name}.json`],
      ["project", project, `${name}.json`],
      ["local", project, `${name}.local.json`],
    ];
    return places.flatMap(([scope, root, file]) => {
      if (!root) return [];
      const [source, policies] = [`${root}/${folder}/${file}`, `${root}/${folder}/policies`];
      const found = scope === "local" ? [] : policyFiles(world.files, policies);
      const files = found.filter((name) => scope === "global" || staysInProject(world, roots, resolve(policies, name)));
      const skipped = found
        .filter((name) => !files.includes(name))
        .map((name) => `${name}, which a link puts outside the project`);
      return [
        ...(world.files.info(source) ? [fromConfig(config, source, scope, root)] : []),
        ...(found.length > 0 ? [{ ...empty(policies, scope), files, skipped }] : []),
      ];
    });
  });
}

/** The settings files in which their hooks are still registered. */
export function findPeerHooks({ world, roots }: Config): string[] {
  return unique(INSTALL_SCOPES.map((scope) => settingsPath(world, scope, roots.project))).filter((path) =>
    hookEntries(tryJson(readIfPresent(world.files, path))).some(
      ({ entry }) => !isOurs(entry) && /claudeye|failproofai/.test(JSON.stringify(entry)),
    ),
  );
}
