// Resumes the download of an archive under If-Range. nginx compares that header only with its own ETag, which is made
// from the time of the file and so changes whenever the archive is built again. So when it matches our ETag, the range
// is copied into a file of its own, and nginx sends all of that as the 206.
import { closeFile, errorCode, openFile } from '../../platform/disk/untracked';
import { copyPart } from '../../platform/disk/write';
import { keepFile } from '../../request/cache/files';
import type { Host } from '../../request/model/host';
import type { Page } from '../../request/model/reply';
import type { RawRequest } from '../../request/model/request';
import { rangeFor, statusFor } from './conditions';
import { canSkipPreconditions } from './hand-back.lazy';

/** Returns the page with its `rangeFile`, if the request needs one. Without it, the whole archive is sent. */
export async function withRangeFile(r: NginxHTTPRequest, request: RawRequest, page: Page, host: Host): Promise<Page> {
  const { head, file, diskBudget } = page;
  if (file === undefined || diskBudget === undefined || request.cache === undefined) return page;
  const range = r.method === 'GET' && r.headersIn['If-Range'] !== undefined ? rangeFor(r, page) : undefined;
  if (!range || range.first > range.last) return page;
  if (statusFor(r, page) !== 200 || !canSkipPreconditions(r, request, head)) return page;

  const size = range.last + 1 - range.first;
  // The archive is opened first, because making room for the copy may remove it from the cache.
  const source = tryOpen(file);
  if (source === undefined) return page;
  try {
    const kept = await keepFile(request.cache, host, {
      key: `range ${head.digest} ${range.first} ${range.last}`,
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
