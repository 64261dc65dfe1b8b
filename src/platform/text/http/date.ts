// Parses the three forms of a date that RFC 9110 section 5.6.7 asks a server to accept. `Date.parse` is not used,
// because it differs between engines and accepts much that is not a date.

/** Returns milliseconds since 1970, or NaN if the text is not exactly one date. */
export function parseHttpDate(text: string): number {
  if (text === '') return NaN;
  // "Sun Nov  6 08:49:37 1994" is first put in the order of "Sun, 06 Nov 1994 08:49:37 GMT".
  const ordered = text.replace(/^(\w{3}) (\w{3}) +(\d\d?) (\S+) (\d{4})$/, '$1, $3 $2 $5 $4 GMT');
  const found = /^\w+, (\d\d?)[ -]([A-Z][a-z]{2})[ -](\d\d|\d{4}) (\d\d):(\d\d):(\d\d) GMT$/.exec(ordered);
  const month = found ? 'JanFebMarAprMayJunJulAugSepOctNovDec'.indexOf(found[2]) / 3 : -1;
  if (!found || month < 0) return NaN;
  const written = Number(found[3]);
  // A two-digit year means the latest year with those digits that is at most 50 years ahead.
  const latest = new Date().getUTCFullYear() + 50;
  const year = found[3].length === 4 ? written : latest - ((latest - written) % 100);
  return Date.UTC(year, month, Number(found[1]), Number(found[4]), Number(found[5]), Number(found[6]));
}
