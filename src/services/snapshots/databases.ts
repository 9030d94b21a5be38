/** A SQLite database and the files beside it are one thing: a log from another moment corrupts it. */

const COMPANION = /-(?:wal|shm)$|(?<=\.(?:db3?|sqlite3?))-journal$/;

/** The path itself, unless it names a database's log or shared memory. */
export const databaseOf = (path: string): string => path.replace(COMPANION, "");

/** Every file that would belong with this one if it is a part of a database, the database first. */
export function partsOfDatabase(path: string): string[] {
  const database = databaseOf(path);
  const companions = ["-wal", "-shm", "-journal"].map((ending) => database + ending);
  return [database, ...companions.filter((companion) => COMPANION.test(companion))];
}
