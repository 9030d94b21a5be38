import { checkbox } from "@inquirer/prompts";
import type { Adapter } from "../../agents/adapter.js";
import { ADAPTERS, isOnMachine } from "../../agents/adapters.js";
import { findClient } from "../../agents/claude-code/client.js";
import { claudeDir } from "../../agents/claude-code/locations.js";
import { NEEDS_TRUST } from "../../agents/diagnosis.js";
import type { Mode } from "../../agents/hook-command.js";
import type { Edited } from "../../agents/our-part.js";
import type { InstallScope } from "../../agents/scopes.js";
import { Setup } from "../../engine/setup.js";
import { placeFor, registerAgent } from "../../runtime/install/agents.js";
import { settingsRoot } from "../../runtime/install/install.js";
import { UserError } from "../../system/data.js";
import { type AgentExamination, examineAgent } from "../doctor/agents.js";
import { sayAgent } from "./doctor.js";
import { isWanted } from "./drafts.js";
import { sayDone } from "./terminal.js";
import { type CommonOptions, oneOf, openSetup } from "./workspace.js";
/** `--agent`, for the installer and for removal. */

const NAMES = ["claude", ...ADAPTERS.map(({ wire }) => wire.name)];

export interface AgentChoice {
  claude: boolean;
  others: Adapter[];
}

/** `isFound` decides who `all` means. */
export function agentsNamed(
  typed: string | undefined,
  hasClaude: boolean,
  isFound: (adapter: Adapter) => boolean,
): AgentChoice {
  const names = (typed ?? "claude").split(",").map((name) =>
    oneOf(
      "--agent",
      name
        .trim()
        .toLowerCase()
        .replace(/^claude-code$/, "claude"),
      [...NAMES, "all"],
    ),
  );
  const isAll = names.includes("all");
  return {
    claude: names.includes("claude") || (isAll && hasClaude),
    others: ADAPTERS.filter((adapter) => names.includes(adapter.wire.name) || (isAll && isFound(adapter))),
  };
}

/** On a terminal, with no `--agent`, the others that are found are offered. */
export async function chooseAgents(
  { world }: Setup,
  typed: string | undefined,
  mayOffer: boolean,
): Promise<AgentChoice> {
  const found = ADAPTERS.filter((adapter) => isOnMachine(world, adapter));
  const choice = agentsNamed(typed, Boolean(findClient(world) ?? world.files.info(claudeDir(world))), (adapter) =>
    found.includes(adapter),
  );
  if (!choice.claude && choice.others.length === 0)
    throw new UserError(`No agent was found on this machine. Name one: --agent ${NAMES.join("|")}`);
  if (typed !== undefined || !mayOffer || found.length === 0) return choice;
  return {
    claude: true,
    others: await checkbox({
      message: "Guard these agents too?",
      choices: found.map((adapter) => ({ name: adapter.wire.title, value: adapter })),
    }),
  };
}

export async function installFor(
  adapter: Adapter,
  scope: InstallScope,
  mode: Mode | undefined,
  options: CommonOptions & { yes?: boolean },
): Promise<AgentExamination & Edited> {
  const setup = openSetup(options);
  const { world, config } = setup;
  const [place, root] = [placeFor(config, adapter, scope), settingsRoot(config)];
  const edited = registerAgent(config, adapter, scope, mode);
  if (!options.json)
    sayDone(`Hooks ${edited.changed ? "registered" : "already registered"} for ${adapter.wire.title}: ${place.path}`);
  const { trust } = adapter;
  if (
    trust &&
    adapter.check(world, [place], root).some(({ id }) => id === NEEDS_TRUST) &&
    (await isWanted(trust.question(place, root), options))
  )
    trust.grant(world, place, root);
  const examination = await examineAgent(setup, adapter);
  if (!options.json) sayAgent(examination);
  return { ...edited, ...examination };
}

/** Trust that the user has yet to give is a next step, not a failure. */
export const hasFailed = ({ findings }: AgentExamination): boolean =>
  findings.some(({ id, severity }) => severity === "error" && id !== NEEDS_TRUST);
