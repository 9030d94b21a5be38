/** A file's size and change time, by which we know without reading it that it is as we saw it last. */

import { isYoung } from "../../system/cache.js";
import type { FileInfo } from "../../system/file-view.js";

export const plainStamp = ({ size, changedMs }: FileInfo): string => `${size} ${changedMs}`;

/** That of a file which could still change unnoticed tells its time, and matches nothing. */
export const stampFor = (info: FileInfo): string => plainStamp(info) + (isYoung(info) ? " young" : "");

export const timeOfStamp = (stamp: string | undefined): number | undefined =>
  stamp === undefined ? undefined : Number(stamp.split(" ")[1]);
