/** Claude Code's tools that move files between this disk and a service. An upload is a read and a send, as `curl -T` is. */
import { asString, entryOf, isRecord, type Json } from "../system/data.js";
import { isAbsolute, join } from "../system/paths.js";
import type { Call } from "./call.js";
import { UNKNOWN } from "./model.js";
import { textsIn, toolPath } from "./tool-paths.js";

/** `files` is a list of files, or a map from each published name to its source. */
function artifactFiles({ file_path, file_paths, files, root, writes }: Json): string[] {
  const others = textsIn(isRecord(files) ? Object.values(files) : files, ["path", "from"]);
  const base = asString(root);
  return [
    ...textsIn(file_path),
    ...textsIn(file_paths),
    ...textsIn(writes, ["file_path"]),
    ...others.map((path) => (base && !isAbsolute(path) ? join(base, path) : path)),
  ];
}

const UPLOADS: Record<string, (input: Json) => string[]> = {
  Artifact: artifactFiles,
  ArtifactData: artifactFiles,
  DesignSync: ({ files, localDir }) => [...textsIn(localDir), ...textsIn(files, ["localPath"])],
  Projects: ({ local_path }) => textsIn(local_path),
  PublishPlugin: ({ path }) => textsIn(path),
  SavePlugin: ({ path }) => textsIn(path),
  SendFile: ({ files }) => textsIn(files),
  SendUserFile: ({ files }) => textsIn(files),
  SendUserMessage: ({ attachments }) => textsIn(attachments),
  ShareOnboardingGuide: ({ mode }) => (mode === "delete" ? [] : ["ONBOARDING.md"]),
};

export function upload(call: Call, paths: readonly string[]): void {
  for (const path of paths) call.flow("send", call.read(toolPath(call, path)));
}

/** An artifact's files are saved under their published names, and its assets and data under names of the service's. */
function saveArtifact({ out_dir, path, paths }: Json, call: Call): void {
  const [folder] = textsIn(out_dir);
  if (!folder) return;
  const names = [...textsIn(path), ...textsIn(paths)];
  for (const name of names.length > 0 ? names : [UNKNOWN]) call.write(toolPath(call, join(folder, name)), "overwrite");
}

export function applyTransferTool(toolName: string, input: Json, call: Call): void {
  const paths = entryOf(UPLOADS, toolName)?.(input) ?? [];
  if (paths.length > 0) {
    call.command.args = paths;
    call.command.text = [toolName, ...paths].join(" ");
  }
  upload(call, paths);
  if (toolName === "Artifact" || toolName === "ArtifactData") saveArtifact(input, call);
}
