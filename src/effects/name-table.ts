/** Looks a name up in tables whose keys each list several names, as in `"rm unlink"`. The first table that has it wins. */
export function nameTable<T>(tables: readonly Readonly<Record<string, T>>[]): (name: string) => T | undefined {
  const entries = tables.flatMap((table) => Object.entries(table)).reverse();
  const byName = new Map(entries.flatMap(([names, value]) => names.split(" ").map((name) => [name, value] as const)));
  return (name) => byName.get(name);
}
