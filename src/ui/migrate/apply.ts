import { relative } from "node:path/posix";
import { checkProjectFile } from "../../engine/config/boundary.js";
import type { Config } from "../../engine/config/config.js";
import { ScopeEditor } from "../../engine/config/switches.js";
import { storeLlmKey } from "../../services/llm/settings.js";
import { asString } from "../../system/data.js";
import { readBytes } from "../../system/files.js";
import { basename, dirname, isWithin, join, relativeTo, resolveUserPath } from "../../system/paths.js";
import { writeInPlace } from "../../system/store.js";
import type { Carryover } from "./peers.js";

/** Writes one carryover. What is already set here wins; the lines returned say where that happened. */
export function applyCarryover(
  config: Config,
  { source, scope, policies, params, customFile, files, llm }: Carryover,
): string[] {
  const { world } = config;
  const editor = new ScopeEditor(config, scope);
  const folder = join(dirname(editor.path), "policies");
  const kept: string[] = [];
  if (scope !== "global") for (const name of ["", ...files]) checkProjectFile(config, join(folder, name));
  const copy = (name: string, bytes: Buffer): void => {
    const path = join(folder, name);
    if (scope !== "global") checkProjectFile(config, path);
    if (!world.files.info(path)) writeInPlace(path, bytes, 0o644);
    else if (!readBytes(path, 64 << 20).equals(bytes)) kept.push(path);
  };

  if (policies.length > 0) editor.enable(policies.filter((name) => editor.paramsOf(name).action !== "off"));
  for (const [name, given] of Object.entries(params)) {
    for (const [key, value] of Object.entries(given)) {
      const current = editor.paramsOf(name)[key];
      if (current === undefined) editor.setParam(name, key, value);
      else if (JSON.stringify(current) !== JSON.stringify(value)) kept.push(`${name}.${key} in ${editor.path}`);
    }
  }
  const current = asString(editor.values.customPoliciesPath);
  if (customFile && !current) {
    editor.set(
      ["customPoliciesPath"],
      scope !== "global" && isWithin(customFile, editor.root) ? `./${relativeTo(editor.root, customFile)}` : customFile,
    );
  } else if (customFile && current && resolveUserPath(current, editor.root, world.home) !== customFile) {
    // A scope names one file, so a second one is reached through the policies folder.
    copy(
      `imported-${basename(customFile).replace(/\.\w+$/, "")}.mjs`,
      Buffer.from(`import ${JSON.stringify(`./${relative(folder, customFile)}`)};\n`),
    );
  }
  if (llm && editor.values.llm === undefined) {
    editor.set(["llm"], { baseUrl: asString(llm.baseUrl), model: asString(llm.model) });
    if (typeof llm.apiKey === "string") storeLlmKey(world, llm.apiKey);
  }
  editor.save();
  for (const name of files) copy(name, readBytes(join(source, name), 64 << 20));
  return kept;
}
