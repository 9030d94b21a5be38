/** Looks a name up in tables whose keys each list several names, as in `"rm unlink"`. The first table that has it wins. */
export function nameTable<T>(tables: readonly Readonly<Record<string, T>>[]): (name: string) => T | undefined {
  const byName = new Map<string, T>();
  for (const table of tables.toReversed()) {
    for (const key of Object.keys(table).reverse()) key.split(" ").forEach((name) => byName.set(name, table[key] as T));
  }
  return (name) => byName.get(name);
}
