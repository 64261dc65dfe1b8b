// Reads the Destination header of a MOVE. The dav module reads that header again for itself, so only those forms are
// accepted in which it is certain to find the same path.
import { percentDecode } from '../../platform/text/http/urls';
import { refusal } from './model';

/** Returns the decoded path. `host` is the Host header. */
export function parseDestination(header: string, host: string): string {
  const found = /^(?:https?:\/\/([^/]+))?(\/[\s\S]*)/.exec(header);
  if (!found) throw refusal('invalid', 'Destination must be a path that starts with a slash, or a URL of this site.');
  if (found[1] && found[1].toLowerCase() !== host.toLowerCase())
    throw refusal('name', 'Destination must lie in this location.');
  const path = found[2];
  // nginx joins repeated headers with ", ", so the ban on spaces also refuses a second Destination.
  if (/[\x00-\x20\x7f?#]|%(?![0-9a-f]{2})|%2f|%00/i.test(path))
    throw refusal('invalid', 'Destination must be percent-encoded, without a query and without an encoded slash.');
  return percentDecode(path);
}
