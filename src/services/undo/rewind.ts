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

/** The earliest of these steps that can be gone back to. */
function earliestOf(steps: readonly Step[], { inIndex, path }: Track, { world, isOwn, git }: Rewinding): number {
  const hasVanished = (step: Step): boolean =>
    step === steps.at(-1) &&
    step.version.type === "absent" &&
    !inIndex &&
    !HELD_OPEN.test(path) &&
    !git?.isByCommit(path);
  let at = steps.length - 1;
  for (let step = steps[at]; step && at > 0; step = steps[at]) {
    const { version } = step;
    // Changes of others that cancel out, as an edit and its undo do, are no longer there to be taken back.
    const earlier = isOwn(step)
      ? -1
      : steps.slice(0, at).findLastIndex((other) => isSame(world, other.version, version));
    if (earlier < 0 && !isOwn(step) && !hasVanished(step)) break;
    at = earlier < 0 ? at - 1 : earlier;
  }
  return at;
}

export function rewind(track: Track, options: Rewinding): Rewound {
  const { world, git, all, clean, isOwn } = options;
  const { first, last, path, inIndex } = track;
  const towards = (target: Version, why?: LeftAlone["why"]): Rewound => ({
    track,
    target: isSame(world, target, last.version) ? undefined : target,
    why,
  });
  const written = track.steps.at(-2);
  if (!clean && written && isOwn(last) && wasWrittenAndLost(track.steps)) return towards(written.version);
  if (all) return towards(first.version);

  const landed = git?.landedAt(path);
  const isUpToLanding = ({ at, version }: Step): boolean =>
    landed !== undefined && (at < landed.time || isSame(world, version, landed.version));
  const steps = track.steps.slice(Math.max(0, track.steps.findLastIndex(isUpToLanding)));
  const at = earliestOf(steps, track, options);
  const reached = steps[at] ?? first;
  if (at > 0)
    return towards(reached.version, reasonFor(reached, !inIndex && reached === last && git?.isByCommit(path) === true));
  if (!landed) return towards(first.version);
  // Uncommitted work may have been carried across, and then no version holds just that and what has landed.
  const mayBeMixed = reached.version.type === "file" && !isSame(world, reached.version, landed.version);
  const asLanded: Version = inIndex ? { path, type: "absent" } : landed.version;
  const target = reached === last || mayBeMixed ? last.version : asLanded;
  return towards(target, isSame(world, target, first.version) ? undefined : landed.by);
}
