/**
 * `wget -r` follows every <link>, and would save a feed into each directory of its copy. It names the page that it
 * came from, which it does not when it is asked for the feed itself.
 */
export function rejectFeedForRecursiveWget(r: NginxHTTPRequest, args: string): boolean {
  if (!args.startsWith('format=atom')) return false;
  if (r.headersIn.Referer === undefined || !/^wget/i.test(r.headersIn['User-Agent'] ?? '')) return false;
  r.headersOut['Cache-Control'] = 'no-store';
  r.return(204);
  return true;
}
