// Conditional and partial requests. nginx's own handling never sees an ETag set by njs, and is off from njs 0.9.1 on.
import { isNjsBefore } from '../../platform/engine/version';
import type { Page } from '../../request/model/reply';

/** The first and the last byte. */
export interface ByteRange {
  first: number;
  last: number;
}

/** Weak for a client that takes compressed replies, as nginx cannot weaken it when it compresses. */
export function etagFor(r: NginxHTTPRequest, digest: string): string {
  const encodings = r.headersIn['Accept-Encoding'];
  return `${encodings === undefined || encodings === 'identity' ? '' : 'W/'}"${digest}"`;
}

export function hasPrecondition(r: NginxHTTPRequest): boolean {
  return r.headersIn['If-Match'] !== undefined || r.headersIn['If-Unmodified-Since'] !== undefined;
}

export function statusFor(r: NginxHTTPRequest, { digest, hasEtag }: Page['head']): number {
  const etag = `"${digest}"`;
  const names = (list: string): boolean => list === '*' || (hasEtag && list.includes(etag));
  const mustMatch = r.headersIn['If-Match'];
  if (mustMatch !== undefined && (!names(mustMatch) || mustMatch.includes(`W/${etag}`))) return 412;
  const known = r.headersIn['If-None-Match'];
  if (known !== undefined && names(known)) return 304;
  // Before 0.9.1 nginx fails any precondition of a 200, which can crash the worker. It leaves 203 alone.
  return hasPrecondition(r) && isNjsBefore(0x000901) ? 203 : 200;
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
  const found = isSameVersion && /^bytes=(\d{0,15})-(\d{0,15})$/.exec(asked);
  if (!found || found[1] + found[2] === '') return undefined;
  if (found[1] === '') return { first: Math.max(0, size - Number(found[2])), last: size - 1 };
  return { first: Number(found[1]), last: Math.min(size - 1, found[2] === '' ? size : Number(found[2])) };
}
