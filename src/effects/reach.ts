/** Which files a call can change: none, those that it names, or any. */

import { EDIT_TOOLS } from "./file-tool-calls.js";
import { type Command, type Effect, isKnown, SHELL_TOOLS } from "./model.js";
import { inList } from "./options.js";

export interface Reach {
  /** Files and folders that it says it writes, moves, deletes or discards. */
  paths: string[];
  globs: string[];
  /** It may change files that it does not name. */
  anywhere: boolean;
  /** It says that it changes git's index. */
  stages: boolean;
}

/** Whatever these change shows among their effects, and whatever they start among the commands. */
const READERS =
  `: [ [[ basename cat cd cmp column comm cut date df diff dirname du echo egrep export false fd fgrep file find grep
  head hostname id jq less ls lsof md5sum nl od pgrep popd printf ps pushd pwd read readlink realpath rg sed seq set sha256sum sleep
  sort stat tac tail test tr tree true type uname wait wc which whoami xargs`.replace(/\s+/g, " ");
const READING_GIT =
  /^(?:(?:-C \S+|--no-pager) )*(?:status|log|diff|show|blame|grep|ls-files|rev-parse|describe|shortlog)(?: |$)/;
const READING_GH = /^\w+ (?:view|list|status|checks|diff|watch)(?: |$)/;
const STAGING_GIT =
  /^(?:(?:-[Cc] \S+|--\S+) )*(?:add|rm|mv|reset|restore|stash|commit|checkout|apply|update-index)(?: |$)/;
const READING_TOOL = /__(?:get|list|read|search|find|query|fetch|view|describe)[^_]*(?:_[^_]+)*$/i;
const WORKTREE_TOOLS = ["EnterWorktree", "ExitWorktree"];

export function onlyReads({ program, args, inert, remote }: Command): boolean {
  if (inert || remote === "ssh") return true;
  if (program === "git") return READING_GIT.test(args.join(" "));
  return program === "gh" ? READING_GH.test(args.join(" ")) : inList(READERS, program);
}

function targetsOf(effect: Effect): { path: string; glob?: string }[] {
  if (effect.kind === "discard") return effect.paths ?? [{ path: effect.folder }];
  if (effect.kind === "move") return [effect, { path: effect.to }];
  return effect.kind === "write" || effect.kind === "delete" || effect.kind === "permissions" ? [effect] : [];
}

/** Undefined for a call that changes no file. What stands in a script does not count as named. */
export function reachOf(call: {
  toolName: string | undefined;
  commands: readonly Command[];
  effects: readonly Effect[];
}): Reach | undefined {
  const { toolName = "" } = call;
  const isShell = SHELL_TOOLS.includes(toolName);
  const isUnknownTool =
    WORKTREE_TOOLS.includes(toolName) || (toolName.startsWith("mcp__") && !READING_TOOL.test(toolName));
  if (!isShell && !isUnknownTool && !EDIT_TOOLS.includes(toolName)) return undefined;
  const { commands, effects } = call;
  const changes = effects.some((effect) => targetsOf(effect).length > 0);
  if (isShell && !changes && commands.length > 0 && commands.every(onlyReads)) return undefined;
  const targets = effects.flatMap((effect) => (effect.command.script ? [] : targetsOf(effect)));
  return {
    paths: targets.flatMap(({ path, glob }) => (glob === undefined && isKnown(path) ? path : [])),
    globs: targets.flatMap(({ glob }) => (glob !== undefined && isKnown(glob) ? glob : [])),
    anywhere: isShell || isUnknownTool,
    stages: commands.some(({ program, args }) => program === "git" && STAGING_GIT.test(args.join(" "))),
  };
}
