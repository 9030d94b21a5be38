/** Codex runs a hook only once its hash stands in the user's `config.toml`. */

import type { World } from "../../services/world.js";
import { asRecord, asString, type Json, messageOf, tryJson, UserError } from "../../system/data.js";
import { readIfPresent } from "../../system/files.js";
import { layoutOf } from "../../system/jsonc.js";
import { lazy } from "../../system/lazy.js";
import { join, resolve } from "../../system/paths.js";
import { bestEffort } from "../../system/store.js";
import type { Adapter, Installed } from "../adapter.js";
import { ourEntries } from "../hook-entries.js";
import { jsonAt } from "../hooks-file.js";
import { editOurPart, readAgentFile } from "../our-part.js";

const OUR_TABLE =
  /\r?\n\[(?:hooks\.state|projects)\.("(?:[^"\\]|\\.)*")\] # hook-policy(?: for (".*"))?\r?\n(?:trusted_hash|trust_level) = "[^"]*"\r?\n/g;

export const codexHome = ({ env, home }: World): string => resolve(home, env.CODEX_HOME || ".codex");
export const codexConfigPath = (world: World): string => join(codexHome(world), "config.toml");

/** A file that is missing or broken is empty. */
export const tomlAt = (world: World, path: string): Json =>
  bestEffort(() => lazy.toml().parse(readIfPresent(world.files, path) ?? "")) ?? {};

/** For each of our entries in a hooks file, its key and the hash that Codex computes. */
export function hashesOf(world: World, path: string): [key: string, hash: string][] {
  return ourEntries(jsonAt(world, path)).map(({ event, group, index, entry: { command, timeout } }) => {
    const name = event.replace(/(?<=.)[A-Z]/g, "_$&").toLowerCase();
    const canonical = JSON.stringify({
      event_name: name,
      hooks: [{ async: false, command, timeout, type: "command" }],
    });
    return [
      `${path}:${name}:${group}:${index}`,
      `sha256:${lazy.crypto().createHash("sha256").update(canonical).digest("hex")}`,
    ];
  });
}

export const stateOf = (config: Json, key: string): Json => asRecord(asRecord(asRecord(config.hooks).state)[key]);
export const trustLevelOf = (config: Json, root: string): unknown =>
  asRecord(asRecord(config.projects)[root]).trust_level;

function parseOrRefuse(world: World, text: string): Json {
  try {
    return lazy.toml().parse(text);
  } catch (error) {
    throw new UserError(
      `${codexConfigPath(world)} cannot take the trust (${messageOf(error).split("\n", 1)[0]}), and is unchanged. Trust the hooks with /hooks in Codex.`,
    );
  }
}

function editTrust(world: World, { path }: Installed, add?: (original: string) => string): void {
  const config = codexConfigPath(world);
  const isOurs = (key: string, owner?: string): boolean =>
    owner ? tryJson(owner) === path : String(tryJson(key)).startsWith(`${path}:`);
  editOurPart(world, config, "user", () => {
    const { bytes, text } = readAgentFile(world, config);
    const stripped = text.replace(OUR_TABLE, (table, key: string, owner?: string) => (isOurs(key, owner) ? "" : table));
    return { bytes, text, stripped, isCurrent: !add && stripped === text, add };
  });
}

export const codexTrust: NonNullable<Adapter["trust"]> = {
  question: ({ scope }, root) =>
    `Codex runs a hook only once you trust it. Record that trust in its config.toml${scope === "user" ? "" : `, and trust ${root} as a project`}?`,
  grant: (world, installed, root) =>
    editTrust(world, installed, (original) => {
      const { eol } = layoutOf(original);
      const config = parseOrRefuse(world, original);
      let text = original;
      for (const [key, hash] of hashesOf(world, installed.path)) {
        const old = asString(stateOf(config, key).trusted_hash);
        text = old
          ? text.replace(old, hash)
          : `${text}${eol}[hooks.state.${JSON.stringify(key)}] # hook-policy${eol}trusted_hash = "${hash}"${eol}`;
      }
      if (installed.scope !== "user" && trustLevelOf(config, root) === undefined)
        text += `${eol}[projects.${JSON.stringify(root)}] # hook-policy for ${JSON.stringify(installed.path)}${eol}trust_level = "trusted"${eol}`;
      return (parseOrRefuse(world, text), text);
    }),
  revoke: (world, installed) => editTrust(world, installed),
};
