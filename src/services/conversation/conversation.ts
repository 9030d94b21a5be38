import type { Act } from "../../effects/acts/model.js";
import { isWithin } from "../../system/paths.js";
import type { World } from "../world.js";
import { asksFor, type Folders, rulesOut } from "./covers.js";
import type { Picture } from "./picture.js";
import type { Wish } from "./wish.js";

/** What the user has asked for and ruled out. */
export interface Conversation {
  /** When its first prompt came, and its latest. */
  readonly startedAt: number;
  readonly promptedAt: number;
  /** What the latest prompt asks for. */
  readonly requests: readonly Wish[];
  /** What the prompts so far, and the standing rules, rule out. */
  readonly prohibitions: readonly Wish[];
  /** The request that covers this act, unless a prohibition outweighs it. */
  requestFor(act: Act): Wish | undefined;
  /** The prohibition that this act goes against, unless a request outweighs it. */
  prohibitionOf(act: Act): Wish | undefined;
}

export const foldersOf = (world: World, project: string): Folders => ({
  home: world.home,
  exists: (path) => world.files.info(path) !== undefined,
  rootOf(path) {
    const repo = world.git(path);
    if (repo && repo.commonDir === world.git(project)?.commonDir) return repo.root;
    return isWithin(path, project) ? project : undefined;
  },
});

/** A request must be as exact as the prohibition: "deploy it" does not outweigh "never to production". */
const outweighs = (request: Wish, prohibition: Wish): boolean =>
  (!prohibition.names || request.names !== undefined) && (!prohibition.stage || request.stage === prohibition.stage);

export function conversationOf(
  { startedAt, promptedAt, requests, prohibitions }: Picture,
  folders: Folders,
): Conversation {
  const requestsFor = (act: Act): Wish[] => requests.filter((request) => asksFor(request, act, folders));
  const prohibitionOf = (act: Act): Wish | undefined =>
    prohibitions.findLast(
      (prohibition) =>
        rulesOut(prohibition, act, folders) && !requestsFor(act).some((request) => outweighs(request, prohibition)),
    );
  return {
    startedAt,
    promptedAt,
    requests,
    prohibitions,
    prohibitionOf,
    requestFor: (act) => (prohibitionOf(act) ? undefined : requestsFor(act)[0]),
  };
}
