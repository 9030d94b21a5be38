/** What policies need to know about the agents' own files and commands. */
import type { Command } from "../effects/model.js";
import type { World } from "../services/world.js";
import { basename, isWithin, join } from "../system/paths.js";
import { claudeDir, isClaudeSettingsFile } from "./claude-code/locations.js";
import { isOthersFolder, isOthersHookFile, isOthersSettingsFile, startsOtherUnguarded } from "./off-switches.js";

/** Folders in which an agent gives each job a scratch folder. */
export const agentJobFolders = (world: World): string[] => [join(world.files.real(claudeDir(world)), "jobs")];

export const agentTempFolders = ({ env }: World): string[] => (env.CLAUDE_CODE_TMPDIR ? [env.CLAUDE_CODE_TMPDIR] : []);

/** Long outputs and plans, which the client saves outside the project and tells the agent to read. */
export const isAgentOutput = (path: string, world: World): boolean =>
  !path.endsWith(".jsonl") && ["projects", "plans"].some((name) => isWithin(path, join(claudeDir(world), name)));

/** A hook's script or registration, our plugin, or a rule kept in an agent's folder. */
export const isAgentHookFile = (path: string, world: World): boolean =>
  /\/\.claude\/(?:hooks(?:\/|$)|hookify\.[^/]+\.local\.md$)/.test(path) ||
  isWithin(path, join(claudeDir(world), "hooks")) ||
  isOthersHookFile(path, world) ||
  (isWithin(path, join(claudeDir(world), "plugins")) &&
    /\/hook-policy(?:\/|$)|\/(?:plugins|installed_plugins\.json)$/.test(path));

export const isSettingsFile = (path: string, world: World): boolean =>
  isClaudeSettingsFile(path, world) || isOthersSettingsFile(path, world);

/** A folder that holds an agent's settings. */
export const isAgentFolder = (path: string, world: World): boolean =>
  basename(path) === ".claude" || path === claudeDir(world) || isOthersFolder(path, world);

/** A command that starts an agent with no hooks. */
export const startsUnguardedAgent = (command: Command): boolean =>
  startsOtherUnguarded(command) ||
  (command.program === "claude" &&
    /disableAllHooks|^plugins? (?:marketplace )?(?:disable|uninstall|remove|rm) .*(?:hook-policy|--all)/.test(
      command.args.join(" "),
    ));

/** The file whose `export` lines apply to the commands of the conversation that is starting. */
export const sessionEnvFile = ({ env }: World): string | undefined => env.CLAUDE_ENV_FILE;
