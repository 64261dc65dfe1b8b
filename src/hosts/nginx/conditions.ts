// Conditional and partial requests, as RFC 9110 section 13 defines them. nginx's own handling never sees an ETag set
// by njs, and is off from njs 0.9.1 on.
import { parseHttpDate } from '../../platform/text/http/date';
import type { Page } from '../../request/model/reply';

/** The first and the last byte. */
export interface ByteRange {
  first: number;
  last: number;
}

/**
 * A listing's ETag is weak for a client that takes compressed replies, as nginx cannot weaken it when it compresses.
 * An archive's is always strong, since no client resumes a download under a weak one.
 */
export function etagFor(r: NginxHTTPRequest, { digest, isDownload }: Page['head']): string {
  const encodings = r.headersIn['Accept-Encoding'];
  return `${isDownload || encodings === undefined || encodings === 'identity' ? '' : 'W/'}"${digest}"`;
}

export function hasPrecondition(r: NginxHTTPRequest): boolean {
  return r.headersIn['If-Match'] !== undefined || r.headersIn['If-Unmodified-Since'] !== undefined;
}

/**
 * Evaluates the conditions in the order of section 13.2.2, in which a date counts only where no ETag is asked about.
 * Only an archive has a date: the time of a stored listing says nothing exact about its content.
 */
export function statusFor(r: NginxHTTPRequest, { head, mtime }: Page): 200 | 304 | 412 {
  const { headersIn } = r;
  const modified = head.isDownload && mtime !== undefined ? mtime - (mtime % 1000) : undefined;
  // Every comparison with an absent or invalid date is false, so such a header is ignored.
  const mustMatch = headersIn['If-Match'];
  const hasFailed =
    mustMatch !== undefined
      ? !isListed(mustMatch, head, 'strong')
      : modified !== undefined && modified > parseHttpDate(headersIn['If-Unmodified-Since'] ?? '');
  if (hasFailed) return 412;
  const known = headersIn['If-None-Match'];
  const isKnown =
    known !== undefined
      ? isListed(known, head, 'weak')
      : modified !== undefined && modified <= parseHttpDate(headersIn['If-Modified-Since'] ?? '');
  return isKnown ? 304 : 200;
}

/** A strong comparison passes over weak tags. Splitting at commas is safe, because our own tags have none. */
function isListed(list: string, { digest, hasEtag }: Page['head'], comparison: 'strong' | 'weak'): boolean {
  if (list === '*') return true;
  const etag = `"${digest}"`;
  const matches = (tag: string): boolean => tag === etag || (comparison === 'weak' && tag === `W/${etag}`);
  return hasEtag && list.split(',').some((tag) => matches(tag.trim()));
}

/**
 * The one range that is asked for; `first` may lie past the end. A listing changes too often to be resumed
 * blindly, so there it takes an If-Range.
 */
export function rangeFor(r: NginxHTTPRequest, { head, size }: Page): ByteRange | undefined {
  const asked = r.headersIn.Range;
  if (asked === undefined) return undefined;
  const version = r.headersIn['If-Range'];
  const isSameVersion = version === undefined ? head.isDownload : head.hasEtag && version === `"${head.digest}"`;
  const found = isSameVersion && /^bytes=(\d{0,15})-(\d{0,15})$/i.exec(asked);
  if (!found || found[1] + found[2] === '') return undefined;
  if (found[1] === '') return { first: Math.max(0, size - Number(found[2])), last: size - 1 };
  return { first: Number(found[1]), last: Math.min(size - 1, found[2] === '' ? size : Number(found[2])) };
}
