/** The rest of the line that begins with `start`, in a baked table that begins and ends with a line break. */
export function lineAfter(table: string, start: string): string | undefined {
  const at = table.indexOf(`\n${start}`) + 1;
  return at > 0 ? table.slice(at + start.length, table.indexOf('\n', at)) : undefined;
}
