/** Part of the public types, which must compile without Node's own. */

export interface FileInfo {
  kind: "file" | "folder" | "link" | "other";
  size: number;
  mode: number;
  modifiedMs: number;
  /** When its content or attributes last changed. Unlike `modifiedMs`, no program can set it. */
  changedMs: number;
}

/** A read-only view of a file system, real or made up. No method throws. */
export interface Files {
  /** Describes the path itself: a link is not followed. */
  info(path: string): FileInfo | undefined;
  /** The text of a regular file of at most `maxBytes` (default 1 MB). */
  read(path: string, maxBytes?: number): string | undefined;
  /** The whole lines within the last `maxBytes` of a UTF-8 file. */
  tail(path: string, maxBytes: number): string | undefined;
  /** The names in a folder, sorted. */
  list(path: string): string[];
  /** The path with every link followed. The part that does not exist is kept as written. */
  real(path: string): string;
}
