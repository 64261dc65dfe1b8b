// Evaluates conditional and range requests, as RFC 9110 section 13 defines them. autols has to do this itself, because
// nginx's own handling never sees an ETag that njs has set, and is off for njs replies from njs 0.9.1 on.
import { parseHttpDate } from '../../platform/text/http/date';
import type { Page } from '../../request/model/reply';

/** The offsets of the first and the last byte of a range. Both are included, as in the Range header. */
export interface ByteRange {
  first: number;
  last: number;
}

/**
 * Returns the ETag header. A listing's ETag is weak for a client that accepts compressed replies, because nginx cannot
 * weaken it when it compresses. An archive's is always strong, since no client resumes a download under a weak one.
 */
export function etagFor(r: NginxHTTPRequest, { digest, isDownload }: Page['metadata']): string {
  const encodings = r.headersIn['Accept-Encoding'];
  return `${isDownload || encodings === undefined || encodings === 'identity' ? '' : 'W/'}"${digest}"`;
}

/** Whether the request has a header that can turn a listing's 200 into another status. */
export function hasConditions(r: NginxHTTPRequest): boolean {
  const { headersIn } = r;
  return headersIn['If-None-Match'] !== undefined || headersIn.Range !== undefined || hasPrecondition(r);
}

/** Whether the request has one of the two headers that can lead to 412 Precondition Failed. */
export function hasPrecondition(r: NginxHTTPRequest): boolean {
  return r.headersIn['If-Match'] !== undefined || r.headersIn['If-Unmodified-Since'] !== undefined;
}

/**
 * Returns the status that the conditional headers call for. They are evaluated in the order of section 13.2.2, in which
 * a date counts only if the corresponding ETag header is absent. Dates are compared only for an archive, because the
 * time of a cached listing says nothing exact about its content.
 */
export function statusFor(r: NginxHTTPRequest, { metadata, mtime }: Page): 200 | 304 | 412 {
  const { headersIn } = r;
  const modified = metadata.isDownload && mtime !== undefined ? mtime - (mtime % 1000) : undefined;
  // Every comparison with an absent or invalid date is false, so such a header is ignored.
  const mustMatch = headersIn['If-Match'];
  const hasFailed =
    mustMatch !== undefined
      ? !matchesEtag(mustMatch, metadata, 'strong')
      : modified !== undefined && modified > parseHttpDate(headersIn['If-Unmodified-Since'] ?? '');
  if (hasFailed) return 412;
  const mustNotMatch = headersIn['If-None-Match'];
  const isNotModified =
    mustNotMatch !== undefined
      ? matchesEtag(mustNotMatch, metadata, 'weak')
      : modified !== undefined && modified <= parseHttpDate(headersIn['If-Modified-Since'] ?? '');
  return isNotModified ? 304 : 200;
}

/**
 * Whether the page's ETag is in the list of an If-Match or If-None-Match header. A strong comparison ignores weak tags.
 * Splitting at commas is safe, because our own tags contain none.
 */
function matchesEtag(list: string, { digest, hasEtag }: Page['metadata'], comparison: 'strong' | 'weak'): boolean {
  if (list === '*') return true;
  const etag = `"${digest}"`;
  const matches = (tag: string): boolean => tag === etag || (comparison === 'weak' && tag === `W/${etag}`);
  return hasEtag && list.split(',').some((tag) => matches(tag.trim()));
}

/**
 * Returns the requested range, or undefined if the whole body is to be sent, as it is for a request with several
 * ranges. `first` is greater than `last` if the range cannot be satisfied. A listing changes too often to be resumed
 * blindly, so its ranges are served only with a matching If-Range.
 */
export function rangeFor(r: NginxHTTPRequest, { metadata, size }: Page): ByteRange | undefined {
  const asked = r.headersIn.Range;
  if (asked === undefined) return undefined;
  const version = r.headersIn['If-Range'];
  const isSameVersion =
    version === undefined ? metadata.isDownload : metadata.hasEtag && version === `"${metadata.digest}"`;
  const found = isSameVersion && /^bytes=(\d{0,15})-(\d{0,15})$/i.exec(asked);
  if (!found || found[1] + found[2] === '') return undefined;
  if (found[1] === '') return { first: Math.max(0, size - Number(found[2])), last: size - 1 };
  return { first: Number(found[1]), last: Math.min(size - 1, found[2] === '' ? size : Number(found[2])) };
}
