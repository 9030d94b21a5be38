/** Looks a name up in tables whose keys each list several names, as in `"rm unlink"`. */
export function nameTable<T>(tables: readonly Readonly<Record<string, T>>[]): (name: string) => T | undefined {
  // One text to search is far quicker to set up than a map of hundreds of names.
  const indexes = tables.map((table) => `\n ${Object.keys(table).join(" \n ")} \n`);
  return (name) => {
    if (name.includes(" ") || name.includes("\n")) return undefined;
    for (let at = 0; at < indexes.length; at++) {
      const index = indexes[at]!;
      const found = index.indexOf(` ${name} `);
      if (found >= 0)
        return tables[at]![index.slice(index.lastIndexOf("\n", found) + 2, index.indexOf("\n", found) - 1)];
    }
    return undefined;
  };
}
