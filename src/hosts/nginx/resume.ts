// Resumes the download of an archive under If-Range, which browsers send to make sure that the file is still the same.
//
// Our ETag is a digest of the content, so it stays the same when an archive is built again. But when nginx sends a
// file, it compares If-Range only with its own ETag, which is made from the file's time, and so it would always start
// the download over. Therefore, when If-Range matches our ETag, the requested range is copied into a cache file of its
// own. nginx sends all of that file, send.ts sets Content-Range, and `fileHeaders` in module.ts changes the status to
// 206.
import { closeFile, errorCode, openFile } from '../../platform/disk/untracked';
import { copyPart } from '../../platform/disk/write';
import { keepFile } from '../../request/cache/files';
import type { Host } from '../../request/model/host';
import type { Page } from '../../request/model/reply';
import type { RawRequest } from '../../request/model/request';
import { rangeFor, statusFor } from './conditions';
import { canSkipPreconditions } from './hand-back.lazy';

/**
 * Returns the page with a `rangeFile` if the request needs one and it can be made. Otherwise it returns the page
 * without one, and a request with If-Range gets the whole archive.
 */
export async function withRangeFile(
  r: NginxHTTPRequest,
  rawRequest: RawRequest,
  page: Page,
  host: Host,
): Promise<Page> {
  'use lazy';
  const { metadata, file, diskBudget } = page;
  if (file === undefined || diskBudget === undefined || rawRequest.cache === undefined) return page;
  const range = r.method === 'GET' && r.headersIn['If-Range'] !== undefined ? rangeFor(r, page) : undefined;
  if (!range || range.first > range.last) return page;
  if (statusFor(r, page) !== 200 || !canSkipPreconditions(r, rawRequest, metadata)) return page;

  const size = range.last + 1 - range.first;
  // The archive is opened first, because freeing disk space for the copy may remove it from the cache.
  const source = tryOpen(file);
  if (source === undefined) return page;
  try {
    const kept = await keepFile(rawRequest.cache, host, {
      key: `range ${metadata.digest} ${range.first} ${range.last}`,
      isRange: true,
      size,
      budget: diskBudget,
      write: (path) => copyPart(source, range.first, size, path, host.scheduler),
    });
    return Object.assign({}, page, { rangeFile: kept?.path });
  } finally {
    closeFile(source);
  }
}

/** Returns undefined if the cache has been emptied meanwhile. */
function tryOpen(path: string): number | undefined {
  try {
    return openFile(path);
  } catch (error) {
    if (errorCode(error) === 'ENOENT') return undefined;
    throw error;
  }
}
