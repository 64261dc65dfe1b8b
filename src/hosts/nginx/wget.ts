// Keeps Atom feeds out of the copies that `wget -r` makes. wget follows every <link>, and would otherwise save a feed
// into each directory of its copy.

/**
 * Answers 204 and returns true if a recursive wget asks for a feed. It is recognized by its Referer header, which wget
 * does not send when the user has asked for the feed itself.
 */
export function rejectFeedForRecursiveWget(r: NginxHTTPRequest, args: string): boolean {
  if (!args.startsWith('format=atom')) return false;
  if (r.headersIn.Referer === undefined || !/^wget/i.test(r.headersIn['User-Agent'] ?? '')) return false;
  r.headersOut['Cache-Control'] = 'no-store';
  r.return(204);
  return true;
}
