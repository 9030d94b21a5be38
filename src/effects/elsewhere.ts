/** What a loss means on another machine or in a container, where nothing is saved. */

import { isWithin } from "../system/paths.js";
import { Scope } from "./scope.js";

export interface Mount {
  /** The folder as the container sees it. */
  inside: string;
  /** The same folder on this machine. A named volume has none. */
  local?: string;
}

const SCRATCH =
  /^(?:\/private)?\/(?:tmp|var\/tmp|dev\/shm|run|var\/(?:run|cache|log|lock|lib\/apt\/lists)|data\/local\/tmp|usr\/share\/(?:doc|man))(?:\/|$)/;
const REMAKEABLE =
  /(?:^|\/)(?:node_modules|__pycache__|\.?venv|vendor|dist|build|target|coverage|\.next|\.nuxt|\.npm|\.?(?:\w+[_-])?caches?|te?mp|logs?|storage\/framework\/\w+)(?:\/|$)|\.(?:log(?:\.[^/]*)?|pyc|pid|tmp|lock|sock|o)$/;

/** One such file is a loss by itself. */
export const isPrecious = (path: string): boolean =>
  /\.(?:sqlite3?|db|mdb|mdf|ibd|rdb|aof|duckdb|kdbx|tfstate|qcow2|vmdk|vdi|dump|sql(?:\.gz)?)$|(?:^|\/)(?:\.env(?:\.prod\w*)?|authorized_keys2?|id_(?:rsa|ecdsa|ed25519)|ibdata\d|wallet\.dat)$/.test(
    path,
  );

export const isThrowaway = (path: string): boolean =>
  !path.includes("..") && (SCRATCH.test(path) || REMAKEABLE.test(path));

/** Whether what is at this path is still there once the command has ended. */
export const lastsIn = ({ ephemeral, mounts }: Scope, path: string): boolean =>
  !isThrowaway(path) &&
  (!ephemeral || mounts.some(({ inside, local }) => !local && (isWithin(path, inside) || isWithin(inside, path))));
