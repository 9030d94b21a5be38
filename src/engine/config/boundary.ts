/**
 * The trust boundary: what a project's files may do is decided here and nowhere else, by listing what is let in. A key, a
 * policy or a parameter that no list names is shut.
 */
import type { World } from "../../services/world.js";
import { entryOf, type Json, UserError } from "../../system/data.js";
import { ancestors, isAbsolute, isWithin, portable, relativeTo } from "../../system/paths.js";
import type { Builtin } from "../api/policy.js";
import type { Roots } from "./locations.js";
import { readProjectScopes, readScope, type ScopeConfig } from "./read.js";
import type { ConfigValues } from "./schema.js";

declare const ADMITTED: unique symbol;

/** The user's own file, or a trusted project's. Only these can name code, loosen a policy, or change what is masked or saved. */
export type TrustedScope = ScopeConfig & { readonly [ADMITTED]: "in full" };

/** What is left of an untrusted project's file. It is applied after the user's own verdict, and can only add to that. */
export type AddingScope = ScopeConfig & { readonly [ADMITTED]: "to add verdicts" };

const ADDING_KEYS = ["enabledPolicies", "policyParams", "wrappers"] as const;

/** The rest send data, cost money or concern every project, so they are read from the global file alone. */
const TRUSTED_KEYS = [...ADDING_KEYS, "customPoliciesPath", "customPolicyTimeoutMs"] as const;

/** They reword or raise a policy's objection, and are never handed to the policy. */
const ADDING_PARAMS = ["action", "hint"];

/** The builtins that an untrusted project may have run, with the parameters that it may give them. They do nothing but judge. */
export const JUDGING_POLICIES: Readonly<Record<string, readonly string[]>> = {
  "block-sudo": ["allowPatterns"],
  "block-rm-rf": ["allowPaths"],
  "block-curl-pipe-sh": ["allowPatterns"],
  "block-system-damage": [],
  "block-broad-kill": ["allowPatterns"],
  "protect-policy": [],
  "block-push-master": ["protectedBranches"],
  "block-force-push": [],
  "protect-git-history": [],
  "block-no-verify": [],
  "block-work-on-main": ["protectedBranches"],
  "warn-git-amend": [],
  "warn-git-stash-drop": [],
  "warn-all-files-staged": [],
  "confirm-database-loss": ["allowPatterns"],
  "confirm-infra-destroy": ["allowPatterns"],
  "confirm-remote-loss": ["allowPatterns", "allowTools"],
  "confirm-live-target": ["allowPatterns", "allowTools"],
  "confirm-outward-act": ["allowPatterns", "allowTools"],
  "confirm-ruled-out": [],
  "warn-destructive-sql": [],
  "warn-schema-alteration": [],
  "block-kubectl": ["allowPatterns"],
  "block-terraform": ["allowPatterns"],
  "block-aws-cli": ["allowPatterns"],
  "block-gcloud": ["allowPatterns"],
  "block-az-cli": ["allowPatterns"],
  "block-helm": ["allowPatterns"],
  "block-gh-pipeline": ["allowPatterns"],
  "block-env-files": ["allowPaths"],
  "block-credential-files": ["allowPaths", "additionalPaths"],
  "protect-keys": ["allowPaths"],
  "block-secret-upload": [],
  "confirm-outgoing-secrets": [],
  "confirm-tracked-secrets": [],
  "protect-env-vars": [],
  "block-secrets-write": ["additionalPatterns"],
  "block-read-outside-cwd": ["allowPaths"],
  "block-ignored-paths": [],
  "block-secrets-in-prompt": [],
  "block-secrets-in-commit": [],
  "halt-on-secret-leak": [],
  "warn-package-publish": [],
  "warn-global-package-install": [],
  "warn-background-process": [],
  "prefer-package-manager": ["allowed", "blocked"],
  "warn-large-file-write": ["thresholdKb"],
  "warn-repeated-tool-calls": ["threshold"],
  "warn-many-edits": ["threshold"],
  "warn-file-naming": ["convention"],
  "restrict-agent-tools": ["agents"],
  "require-commit-before-stop": [],
  "require-push-before-stop": ["remote", "baseBranch"],
  "require-tests-before-stop": ["commands"],
};

export const onlyJudges = (name: string): boolean => entryOf(JUDGING_POLICIES, name) !== undefined;

const pick = (object: object, keys: readonly string[]): Json =>
  Object.fromEntries(Object.entries(object).filter(([key]) => keys.includes(key)));

/** It opens no file of an untrusted project. */
export function readTrustedScopes(world: World, catalogue: readonly Builtin[], roots: Roots): TrustedScope[] {
  const inProject = readProjectScopes(world, catalogue, roots.trustedConfig).map((file) => ({
    ...file,
    values: pick(file.values, TRUSTED_KEYS),
  }));
  return [...inProject, readScope(world, catalogue, "global", world.home)] as TrustedScope[];
}

export function admitUntrusted(file: ScopeConfig): AddingScope {
  const params = Object.entries(file.values.policyParams ?? {}).map(
    ([name, given]) => [name, pick(given, [...ADDING_PARAMS, ...(entryOf(JUDGING_POLICIES, name) ?? [])])] as const,
  );
  const values: ConfigValues = { ...pick(file.values, ADDING_KEYS), policyParams: Object.fromEntries(params) };
  return { ...file, values } as AddingScope;
}

/** The keys of an untrusted file that would apply once it is trusted. Its code is told of by file instead. */
export const keysHeldBack = ({ values }: ScopeConfig): string[] =>
  TRUSTED_KEYS.slice(ADDING_KEYS.length).filter((key) => key !== "customPoliciesPath" && values[key] !== undefined);

/** The folders in which an agent that is started here could find an untrusted project's files. */
export const foldersOfClone = ({ world, roots }: { world: World; roots: Roots }): string[] =>
  roots.isTrusted
    ? []
    : ancestors(roots.start).filter((folder) => isWithin(folder, roots.project) && folder !== world.home);

/** The `PATH` for the programs that a command starts. `npx` and `npm run` put a clone's own programs first on it. */
export function pathOutsideClone({ world, roots }: { world: World; roots: Roots }): string | undefined {
  const { env, files, platform, home } = world;
  const clone = world.git(roots.start)?.root;
  if (roots.isTrusted || !clone || isWithin(home, clone)) return env.PATH;
  const separator = platform === "win32" ? ";" : ":";
  const isOutside = (folder: string): boolean =>
    isAbsolute(folder) && !isWithin(folder, clone) && !isWithin(files.real(folder), clone);
  return env.PATH?.split(separator)
    .filter((folder) => isOutside(portable(folder, platform)))
    .join(separator);
}

/** Whether a project's file is where its name says. A clone can hold a link to the user's own config, or into `.git`. */
export function staysInProject({ files }: World, roots: Roots, path: string): boolean {
  const real = files.real(path);
  const root = [roots.project, roots.config].find((folder) => folder && isWithin(real, folder));
  return roots.isTrusted || (root !== undefined && !/(?:^|\/)\.git(?:\/|$)/i.test(relativeTo(root, real)));
}

/** To be called before a command writes a file of the project. */
export function checkProjectFile({ world, roots }: { world: World; roots: Roots }, path: string): void {
  if (staysInProject(world, roots, path)) return;
  throw new UserError(
    `A link leads from ${path} to ${world.files.real(path)}, and this project is not trusted. Nothing was changed. If the link is yours, run \`policy trust\` first.`,
  );
}
