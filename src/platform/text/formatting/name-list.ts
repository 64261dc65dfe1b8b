// Writes a list of names for a log message.

/** nginx cuts a log line at 2,048 bytes, and the rest of the message needs space too. */
const MAX_LISTED_BYTES = 1200;

/** Joins as many names as fit into a log line, and says how many more there are. */
export function listForLog(names: string[]): string {
  const named: string[] = [];
  while (named.length < names.length && Buffer.byteLength(named.join(', ')) < MAX_LISTED_BYTES)
    named.push(names[named.length]);
  const rest = names.length - named.length;
  return named.join(', ') + (rest > 0 ? `, and ${rest} more` : '');
}
