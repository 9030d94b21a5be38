/** What the store holds of one project, under the paths that the project has today. */

import { isRecord, once } from "../../system/data.js";
import { isWithin } from "../../system/paths.js";
import { type Header, readHeader, type Snapshot, snapshotIds, snapshotPath, withFiles } from "../snapshots/store.js";
import { formerPathsOf } from "../turns/project-index.js";
import type { World } from "../world.js";

const PATH_KEY = /^(?:paths?|globs|repo|project|root|gitDir|skipped)$/;

export class SavedProject {
  readonly formerPaths: string[];
  /** Newest first. One that is damaged has no header. */
  private readonly stored = once(() => snapshotIds(this.world).map((id) => ({ id, header: this.header(id) })));

  constructor(
    readonly world: World,
    readonly root: string,
  ) {
    this.formerPaths = formerPathsOf(world, root);
  }

  /** Stored data, with each path in a former place of the project moved along. */
  relocate<T>(value: T, key = ""): T {
    if (this.formerPaths.length === 0) return value;
    if (Array.isArray(value)) return value.map((item: unknown) => this.relocate(item, key)) as T;
    if (isRecord(value))
      return Object.fromEntries(Object.entries(value).map(([name, item]) => [name, this.relocate(item, name)])) as T;
    if (typeof value !== "string" || !PATH_KEY.test(key)) return value;
    const former = this.formerPaths.find((path) => isWithin(value, path));
    // A project that was moved into a folder of its own lies within its former place.
    const isMoved = former !== undefined && isWithin(this.root, former) && isWithin(value, this.root);
    return former === undefined || isMoved ? value : ((this.root + value.slice(former.length)) as T);
  }

  header(id: string): Header | undefined {
    return this.relocate(readHeader(this.world, id));
  }

  /** Undefined if it is missing or damaged. */
  read(id: string): Snapshot | undefined {
    const header = readHeader(this.world, id);
    return this.relocate(header && withFiles(this.world, header));
  }

  /** Those of every project, newest first. */
  headers(): Header[] {
    return this.stored().flatMap(({ header }) => header ?? []);
  }

  /** The snapshots that cannot be read, and that by what is left of them may be this project's and of this kind. */
  damaged(kind: Snapshot["kind"]): { id: string; version: number }[] {
    return this.stored().flatMap(({ id, header }) => {
      if (header) return [];
      const text = this.world.files.read(snapshotPath(this.world, id), 256 << 20)?.slice(0, 4096) ?? "";
      const says = (key: string): string | undefined => new RegExp(`"${key}":("[^"]*"|\\d+)`).exec(text)?.[1];
      const isOthers = says("project") !== undefined && says("project") !== JSON.stringify(this.root);
      const isOtherKind =
        (says("kind") ?? `"${kind}"`) !== `"${kind}"` || (kind !== "turn" && says("turn") !== undefined);
      return isOthers || isOtherKind ? [] : [{ id, version: Number(says("version")) }];
    });
  }

  /** The snapshots that were taken in the project or hold files of it, newest first. */
  *snapshots(kinds?: readonly Snapshot["kind"][]): Generator<Snapshot> {
    const { world, root } = this;
    const treeOf = (path: string): string => world.git(path)?.root ?? root;
    for (const { id, kind, project } of this.headers()) {
      const isWanted = (kinds?.includes(kind) ?? true) && (kind !== "turn" || project === root);
      const snapshot = isWanted ? this.read(id) : undefined;
      const first = snapshot?.files[0]?.path;
      if (!snapshot || (kind === "version" && first === undefined)) continue;
      if (project === root || (first && isWithin(first, root) && treeOf(first) === treeOf(root))) yield snapshot;
    }
  }

  /** The snapshots of any project that may hold something at or below a path, newest first. */
  *holding(path: string): Generator<Snapshot> {
    for (const { id, kind, project } of this.headers()) {
      const snapshot =
        kind !== "turn" || isWithin(path, project) || isWithin(project, path) ? this.read(id) : undefined;
      const holds = snapshot?.files.some((file) => file.type !== "absent" && isWithin(file.path, path));
      if (snapshot && (snapshot.tree?.head || holds)) yield snapshot;
    }
  }
}
