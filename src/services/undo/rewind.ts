/** For one path: how far back it can go without taking back what somebody else did. */

import { type Step, type Track, wasWrittenAndLost } from "../turns/timeline.js";
import { isSame, type Version } from "../turns/versions.js";
import type { World } from "../world.js";
import type { GitMoves } from "./branches.js";
import type { LeftAlone } from "./plan.js";

export interface Rewinding {
  world: World;
  /** Whether one of the conversation's calls, in this turn or a later one, made the step. */
  isOwn(step: Step): boolean;
  git: GitMoves | undefined;
  /** Take back everybody's changes. */
  all: boolean;
  clean: boolean;
}

export interface Rewound {
  track: Track;
  /** Undefined if it stays as it is. */
  target?: Version;
  /** Why it does not go all the way back to the turn's start. */
  why?: LeftAlone["why"];
}

/** What editors and servers keep only while they run. Bringing one back would tell them that another is running. */
const HELD_OPEN = /\.(?:pid|sock|sw[op]|tmp)$|\/(?:\.#|\.~lock\.|~\$)[^/]+$/;

function reasonFor({ cause }: Step, isByCommit: boolean): LeftAlone["why"] {
  if (isByCommit && cause.by !== "call") return "commit";
  if (cause.by === "nobody") return "hand";
  return cause.by === "call" ? "conversation" : cause.by;
}

/** The index of the step to go back to. */
function earliestReachable({ steps, inIndex, path }: Track, { world, isOwn, git }: Rewinding): number {
  let at = steps.length - 1;
  for (let step = steps[at]; step && at > 0; step = steps[at]) {
    const { version } = step;
    // Changes of others that cancel out, as an edit and its undo do, are no longer there to be taken back.
    const earlier = isOwn(step)
      ? -1
      : steps.slice(0, at).findLastIndex((other) => isSame(world, other.version, version));
    const hasVanished =
      at === steps.length - 1 &&
      version.type === "absent" &&
      !inIndex &&
      !HELD_OPEN.test(path) &&
      !git?.isByCommit(path);
    if (earlier < 0 && !isOwn(step) && !hasVanished) break;
    at = earlier < 0 ? at - 1 : earlier;
  }
  return at;
}

export function rewind(track: Track, options: Rewinding): Rewound {
  const { world, git, all, clean, isOwn } = options;
  const { steps, first, last, path } = track;
  const towards = (target: Version, why?: LeftAlone["why"]): Rewound => ({
    track,
    target: isSame(world, target, last.version) ? undefined : target,
    why,
  });
  const written = steps.at(-2);
  if (!clean && written && isOwn(last) && wasWrittenAndLost(steps)) return towards(written.version);
  if (all) return towards(first.version);

  const at = earliestReachable(track, options);
  const reached = steps[at] ?? first;
  const landed = git?.fromOtherBranch(path);
  if (landed && track.inIndex) return towards(at < steps.length - 1 ? { path, type: "absent" } : last.version);
  const landedAt = landed ? steps.findLastIndex(({ version }) => isSame(world, version, landed)) : -1;
  const crossesBranches = landed && (landedAt >= 0 ? landedAt >= at : at < steps.length - 1);
  if (landed && crossesBranches) return towards(landed, isSame(world, landed, first.version) ? undefined : "branch");
  if (at === 0) return towards(first.version);
  return towards(
    reached.version,
    reasonFor(reached, !track.inIndex && reached === last && git?.isByCommit(path) === true),
  );
}
