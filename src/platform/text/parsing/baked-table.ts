// Looks up a line in a table that is stored as one string. Baked modules export their tables in that form, because the
// built-in engine would build an object or an array again for every request.

/** Returns the rest of the line that begins with `start`. The table must begin and end with a line break. */
export function lineAfter(table: string, start: string): string | undefined {
  const at = table.indexOf(`\n${start}`) + 1;
  return at > 0 ? table.slice(at + start.length, table.indexOf('\n', at)) : undefined;
}
